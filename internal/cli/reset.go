package cli

import (
	"net/http"

	"github.com/spf13/cobra"

	"github.com/mockmail/mockmail/internal/cli/view"
)

func newReset() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "reset [FLAG...]",
		Short: "Forget all that has happened, and go back to the scenario's start.",
		Args:  atMost(0),
	}
	return onSandbox(withJSON(cmd), func(c connection, _ []string) error {
		return callAndShow(c, http.MethodPost, "/reset", nil, view.Sandbox.WriteReset)
	})
}
