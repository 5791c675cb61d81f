package cli

import (
	"context"
	"fmt"
	"net/http"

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
			ctx, cancel := context.WithTimeout(cmd.Context(), remoteTimeout)
			defer cancel()
			var health struct {
				Status string `json:"status"`
			}
			c := control.NewClient(server.base(cmd), server.token)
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
