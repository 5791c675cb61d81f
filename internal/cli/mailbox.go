package cli

import (
	"reflect"

	"github.com/spf13/cobra"

	"github.com/mockmail/mockmail/internal/engine/mailbox"
)

func newMailbox() *cobra.Command {
	return ruleKind{
		name: "mailbox", plural: "mailboxes", keys: reflect.TypeFor[mailbox.Mailbox](),
		examples: []example{
			{"mailbox add match=jo@example.com like=late-bounce", "Mail to Jo bounces late."},
			{"mailbox add 'match=*@slow.example' 'timeline=[{after: 1h, do: deliver}]'", "Mail takes an hour."},
		},
	}.command("Add, list or remove mailboxes, which decide what happens to mail.")
}
