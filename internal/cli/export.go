package cli

import "github.com/spf13/cobra"

func newExport() *cobra.Command {
	cmd := &cobra.Command{Use: "export [FLAG...]", Short: "Print the scenario as one YAML file.", Args: atMost(0)}
	return onSandbox(cmd, func(c connection, _ []string) error {
		file, err := c.get("/scenario.yaml")
		if err == nil {
			_, err = c.cmd.OutOrStdout().Write(file)
		}
		return err
	})
}
