package cli

import (
	"net/http"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/mockmail/mockmail/internal/cli/view"
	"github.com/mockmail/mockmail/internal/front/control"
)

func newReset() *cobra.Command {
	var kept []string
	cmd := &cobra.Command{
		Use:   "reset [FLAG...]",
		Short: "Forget all that has happened, and go back to the scenario's start.",
		Args:  atMost(0),
	}
	addTypedFlags(cmd, "Reset", func(f *pflag.FlagSet) {
		f.Var(choices{&kept, []string{control.KeepWebhooks}}, "keep",
			"With the `WORD` webhooks, keep those that the app has registered.")
	})
	return onSandbox(withJSON(cmd), func(c connection, _ []string) error {
		path := "/reset"
		if kept != nil {
			path += "?keep=" + control.KeepWebhooks
		}
		return callAndShow(c, http.MethodPost, path, nil, view.Sandbox.WriteReset)
	})
}
