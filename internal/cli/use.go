package cli

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/mockmail/mockmail/internal/cli/view"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/engine/scenario"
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
	layers, err := openLayers(args)
	if err != nil {
		return err
	}
	uploads := packLayers(layers)
	if len(uploads) > 1 {
		if err := checkTogether(c, layers); err != nil {
			return err
		}
	}
	reply, err := stack(c, 0, uploads)
	if err != nil {
		return err
	}
	return show(c, reply, func(box view.Sandbox, w io.Writer) {
		fmt.Fprintln(w, logline.Printable("Sandbox "+box.ID+" now uses "+strings.Join(args, ", ")+"."))
	})
}

type scenarioReply struct {
	Layers []struct {
		Name   string `json:"name"`
		Source string `json:"source"`
	} `json:"layers"`
}

// checkTogether finds a mistake in a later file before an earlier one has been put in force.
func checkTogether(c connection, layers []*scenario.Layer) error {
	loader := vendors.Loader()
	_, mistake := loader.Compose("", layers...)
	if mistake == nil || c.root == c.in(sandbox.DefaultID).root {
		return mistake
	}
	// Any other sandbox may have inherited layers, to whose mailboxes the files can refer.
	present, err := presentLayers(c, loader)
	if err == nil {
		_, err = loader.Compose("", append(present, layers...)...)
	}
	return err
}

func presentLayers(c connection, loader *scenario.Loader) ([]*scenario.Layer, error) {
	reply, err := c.get("/scenario")
	if err != nil {
		return nil, err
	}
	present, err := decode[scenarioReply](c, reply)
	layers := make([]*scenario.Layer, len(present.Layers))
	for i := 0; i < len(layers) && err == nil; i++ {
		layers[i], err = loader.Parse(present.Layers[i].Name, []byte(present.Layers[i].Source))
	}
	return layers, err
}
