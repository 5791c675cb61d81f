package cli

import (
	"net/http"

	"github.com/spf13/cobra"

	"github.com/mockmail/mockmail/internal/cli/view"
)

func newRelease() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "release [FLAG...]",
		Short: "Let the callbacks of a sandbox from a snapshot go to their receivers.",
		Long:  "It returns when those that are due have been attempted. The clock stays as it is.",
		Args:  atMost(0),
	}
	return onSandbox(withJSON(cmd), func(c connection, _ []string) error {
		return callAndShow(c, http.MethodPost, "/callbacks/release", nil, view.Clock.WriteReleased)
	})
}
