package cli

import (
	"encoding/json"
	"fmt"
	"net/http"

	"github.com/spf13/cobra"

	"github.com/mockmail/mockmail/internal/cli/summary"
)

func newCheck() *cobra.Command {
	var verdict verdictFlags
	cmd := &cobra.Command{
		Use:   "check [FLAG...]",
		Short: "Give the verdict on the scenario's expectations and the findings, and exit with 1 if it fails.",
		Args:  atMost(0),
	}
	verdict.addFlags(cmd)
	onSandbox(withJSON(cmd), func(c connection, _ []string) error {
		report, err := summary.Inspect(c.fetch, verdict.policy)
		if err != nil {
			return verdict.giveUp(err)
		}
		if wantsJSON(cmd) {
			_, _ = cmd.OutOrStdout().Write(report.JSON()) // the exit code tells the verdict too
		} else {
			report.Print(cmd.OutOrStdout(), coloursFor(cmd.OutOrStdout()))
		}
		return verdict.conclude(report)
	})
	// The reports come first, or a wrong --url or --sandbox would leave those of an earlier check in place.
	checkFlags := cmd.PreRunE
	cmd.PreRunE = func(cmd *cobra.Command, args []string) error {
		if err := verdict.reports.Prepare(); err != nil {
			return err
		}
		return checkFlags(cmd, args)
	}
	return cmd
}

// fetch implements summary.Get. Many expectations over a large sandbox can take a while.
func (c connection) fetch(path string, into any) error {
	reply, err := c.call(http.MethodGet, path, nil)
	if err != nil {
		return err
	}
	if err := json.Unmarshal(reply, into); err != nil {
		return fmt.Errorf("%s is not mockmail: %w", c.address, err)
	}
	return nil
}
