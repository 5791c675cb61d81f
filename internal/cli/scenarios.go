package cli

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/mockmail/mockmail/internal/engine/scenario"
	"github.com/mockmail/mockmail/internal/front/vendors"
)

func newScenarios() *cobra.Command {
	return &cobra.Command{
		Use:       "scenarios [NAME]",
		Short:     "List the shipped scenarios, or print one.",
		Args:      atMost(1),
		ValidArgs: scenario.ShippedNames(),
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 || args[0] == "" {
				return listScenarios(cmd.OutOrStdout())
			}
			layer, err := vendors.Loader().Shipped(args[0])
			if err != nil {
				return err
			}
			_, err = io.WriteString(cmd.OutOrStdout(), layer.Source)
			return err
		},
	}
}

func listScenarios(w io.Writer) error {
	loader, table := vendors.Loader(), newTable(w)
	for _, name := range scenario.ShippedNames() {
		layer, err := loader.Shipped(name)
		if err != nil {
			return err
		}
		fmt.Fprintf(table, "%s\t%s\n", name, layer.Description())
	}
	return table.Flush()
}
