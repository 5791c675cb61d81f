package cli

import (
	"cmp"
	"errors"
	"net/http"
	"net/url"
	"slices"
	"strconv"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/mockmail/mockmail/internal/cli/view"
)

func newSandbox() *cobra.Command {
	list := listing[view.Sandbox]{filters: []filter{{"label", "label", "A `TEXT` that is part of the label."}}}.
		command("list [FLAG...]", "List the sandboxes.", onServer)
	return newParent("sandbox", "Make, list or delete sandboxes, each with its own credentials, clock and data.",
		newSandboxNew(), list, newSandboxDelete())
}

func newSandboxNew() *cobra.Command {
	var inherit bool
	query := url.Values{}
	cmd := &cobra.Command{
		Use:               "new [FLAG...] [SCENARIO...]",
		Short:             "Make a sandbox, and print its id and credentials.",
		ValidArgsFunction: completeScenario,
	}
	addTypedFlags(cmd, "Flags", func(f *pflag.FlagSet) {
		f.Var(parameter{query, "label", nil}, "label", "A `NAME` for people.")
		switchVar(f, &inherit, "inherit",
			"Lay the server's scenario under its own. --inherit=false exempts it from --all-sandboxes.")
	})
	return onServer(withJSON(cmd), func(c connection, args []string) error {
		if cmd.Flags().Changed("inherit") {
			query.Set("inherit", strconv.FormatBool(inherit))
		}
		body, err := scenarioBody(args)
		if err != nil {
			return err
		}
		reply, err := c.call(http.MethodPost, withQuery("", query), body)
		if err != nil {
			return asMistakes(err)
		}
		return show(c, reply, view.Sandbox.Write)
	})
}

func newSandboxDelete() *cobra.Command {
	cmd := &cobra.Command{Use: "delete [FLAG...] ID-OR-LABEL...", Short: "Delete sandboxes.", Args: atLeast(1)}
	return onServer(withJSON(cmd), deleteSandboxes)
}

// deleteSandboxes goes on after a name that finds no sandbox, as deleteEach does, and fails at the end.
func deleteSandboxes(c connection, names []string) error {
	if slices.Contains(names, "") {
		return misuse("an id is empty")
	}
	var ids []string
	var failure error
	for _, name := range names {
		switch id, err := c.sandboxID(name); {
		case errors.As(err, new(noSandbox)):
			complain(c.cmd.ErrOrStderr(), err)
			failure = exitStatus(1)
		case err != nil:
			return err
		case !slices.Contains(ids, id):
			ids = append(ids, id)
		}
	}
	return cmp.Or(deleteEach(c, "", ids, "Deleted sandbox"), failure)
}
