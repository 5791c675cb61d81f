package cli

import (
	"github.com/spf13/cobra"

	"github.com/mockmail/mockmail/internal/cli/isolate"
)

// newKeeper is how run --isolate starts this program again, inside the namespaces.
func newKeeper() *cobra.Command {
	return &cobra.Command{
		Use:                isolate.KeeperCommand + " LINE PLAN COMMAND...",
		Hidden:             true,
		DisableFlagParsing: true,
		Args:               atLeast(3),
		RunE: func(_ *cobra.Command, args []string) error {
			code, err := isolate.Keep(args)
			if err != nil {
				return err
			}
			return exitStatus(code)
		},
	}
}
