package cli

import "github.com/spf13/cobra"

func newMailbox() *cobra.Command {
	return ruleKind{
		name: "mailbox", plural: "mailboxes",
		example: "match=jo@example.com like=late-bounce",
	}.command("Add, list or remove mailboxes, which decide what happens to mail.")
}
