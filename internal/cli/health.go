package cli

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/mockmail/mockmail/internal/front/control"
	"github.com/mockmail/mockmail/internal/simkit/controlapi"
)

func newHealth() *cobra.Command {
	var server remote
	cmd := &cobra.Command{
		Use:               "health [FLAG...]",
		Short:             "Exit with 0 if a server answers.",
		Args:              atMost(0),
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, _ []string) error {
			base, err := serverMeant(cmd, server)
			if err != nil {
				return err
			}
			ctx, cancel := context.WithTimeout(cmd.Context(), remoteTimeout)
			defer cancel()
			var health struct {
				Status string `json:"status"`
			}
			c := control.NewClient(base, server.token)
			if err := c.JSON(ctx, http.MethodGet, controlapi.Root+"/health", nil, &health); err != nil {
				return err
			}
			fmt.Fprintln(cmd.OutOrStdout(), health.Status)
			return nil
		},
	}
	server.addFlags(cmd)
	return cmd
}

// serverMeant is the one that the user has named, or else the only neighbour. It never depends on
// who answers, or a healthy server could stand in for one that is stuck.
func serverMeant(cmd *cobra.Command, server remote) (base string, err error) {
	base = server.base(cmd)
	if server.url != "" || cmd.Flags().Changed("host") || cmd.Flags().Changed("http-port") {
		return base, nil
	}
	found := neighbours()
	switch {
	case len(found) == 0, slices.Contains(found, base) && server.httpPort != 0:
		return base, nil
	case len(found) > 1:
		return "", fmt.Errorf("several servers run here (%s); name one with --url", strings.Join(found, ", "))
	case strings.HasSuffix(found[0], ":0"):
		return "", errors.New("the server has picked a free port; name it with --url")
	}
	return found[0], nil
}
