package cli

import (
	"github.com/spf13/cobra"

	"github.com/mockmail/mockmail/internal/cli/view"
)

func newCallbacks() *cobra.Command {
	return listing[view.Callback]{
		path: "/callbacks",
		one:  showOne(view.Callback.Write),
		filters: []filter{
			vendorFilter,
			toFilter,
			{"state", "state", "The `STATE`: pending, delivered, failed, refused, dropped or recorded."},
			{"event", "event", "The `EVENT`, as named in the vendor's page."},
			{"receiver", "url", "A `TEXT` that is part of the receiver's URL."}, // --url is the server's
			messageFilter,
		},
	}.command("callbacks [FLAG...] [ID]", "List the callbacks, or show one with its attempts.", onSandbox)
}
