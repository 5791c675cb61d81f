package cli

import (
	"net/http"

	"github.com/spf13/cobra"

	"github.com/mockmail/mockmail/internal/base/wire"
	"github.com/mockmail/mockmail/internal/cli/view"
)

type advanceRequest struct {
	By     string `json:"by,omitempty"`
	ToNext bool   `json:"to_next,omitempty"`
}

func newAdvance() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "advance [FLAG...] DURATION|next",
		Short: "Move the clock on, by a duration such as 90s or 2d, or to the next thing due.",
		Long:  "It returns when all that was due has happened, and its callbacks have been attempted.",
		Args:  exactlyOne(),

		ValidArgsFunction: cobra.FixedCompletions([]string{"next"}, cobra.ShellCompDirectiveNoFileComp),
	}
	return onSandbox(withJSON(cmd), advance)
}

func advance(c connection, args []string) error {
	request := advanceRequest{ToNext: args[0] == "next"}
	if !request.ToNext {
		if err := new(duration).Set(args[0]); err != nil {
			return usageError{err}
		}
		request.By = args[0]
	}
	return callAndShow(c, http.MethodPost, "/clock/advance", wire.JSON(request), view.Clock.Write)
}
