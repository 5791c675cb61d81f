package cli

import (
	"github.com/spf13/cobra"

	"github.com/mockmail/mockmail/internal/cli/view"
)

func newFindings() *cobra.Command {
	return listing[view.Finding]{
		path: "/findings",
		filters: []filter{
			vendorFilter,
			{"severity", "severity", "The `SEVERITY`: error if left out; or warning, or all."},
			{"code", "code", "The finding's `CODE`."},
			messageFilter,
		},
	}.command("findings [FLAG...]", "List the errors that the vendors would not have told you of.", onSandbox)
}
