package cli

import (
	"fmt"
	"io"
	"net/http"
	"strings"

	"github.com/spf13/cobra"

	"github.com/mockmail/mockmail/internal/base/wire"
	"github.com/mockmail/mockmail/internal/cli/view"
	"github.com/mockmail/mockmail/internal/front/control"
	"github.com/mockmail/mockmail/internal/front/logline"
	"github.com/mockmail/mockmail/internal/front/vendors"
)

func newUse() *cobra.Command {
	cmd := &cobra.Command{
		Use:               "use [FLAG...] SCENARIO...",
		Short:             "Replace the scenario with files, URLs or shipped names, and keep the messages.",
		Args:              atLeast(1),
		ValidArgsFunction: completeScenario,
	}
	return onSandbox(withJSON(cmd), use)
}

func use(c connection, args []string) error {
	body, err := scenarioBody(args)
	if err != nil {
		return err
	}
	reply, err := c.call(http.MethodPut, "/scenario", body)
	if err != nil {
		return asMistakes(err)
	}
	return show(c, reply, func(box view.Sandbox, w io.Writer) {
		fmt.Fprintln(w, logline.Printable("Sandbox "+box.ID+" now uses "+strings.Join(args, ", ")+"."))
	})
}

// scenarioBody reads scenarios as --scenario does, into one request.
func scenarioBody(args []string) ([]byte, error) {
	var names fileList
	for _, arg := range args {
		if err := names.Set(arg); err != nil {
			return nil, err
		}
	}
	if len(args) > 0 && len(names) == 0 {
		return nil, misuse("a scenario's name is empty")
	}
	sources, err := vendors.Loader().OpenAll(names, "")
	if err != nil {
		return nil, err
	}
	return wire.JSON(control.ViewLayers(sources.Layers())), nil
}

// asMistakes takes the mistakes in scenario files out of a refusal, so that each gets a line of its own.
func asMistakes(err error) error {
	if mistakes := mistakesIn(err); mistakes != nil {
		return mistakes
	}
	return err
}
