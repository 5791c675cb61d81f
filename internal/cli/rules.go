package cli

import (
	"net/http"
	"reflect"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/mockmail/mockmail/internal/cli/view"
)

// ruleKind is faults or mailboxes, which the control API adds, lists and removes alike.
type ruleKind struct {
	name, plural string
	keys         reflect.Type // the struct that one is written as
	examples     []example    // of an add
	filters      []filter
}

func (k ruleKind) path() string { return "/" + k.plural }

func (k ruleKind) command(short string) *cobra.Command {
	list := listing[view.Rule]{path: k.path(), filters: k.filters}.
		command("list [FLAG...]", "List the "+k.plural+", with their hits.", onSandbox)
	return newParent(k.name, short, k.newAdd(), list, k.newRemove())
}

func (k ruleKind) newAdd() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "add [FLAG...] " + strings.ToUpper(k.name),
		Short: "Add a " + k.name + ", until the next reset.",
		Long: "Write it as KEY=VALUE arguments, or as one argument of YAML or JSON, or give - to read\n" +
			"standard input.",
		Example: describeExamples(k.examples...),
		Args:    atLeast(1),
	}
	cmd.SetHelpFunc(func(cmd *cobra.Command, _ []string) { // so that no other command pays for the list
		writeHelpWith(cmd, "\nKeys\n"+describeKeys(k.keys))
	})
	return onSandbox(withJSON(cmd), func(c connection, args []string) error {
		return postDocument(c, k.path(), args, view.Rule.Write)
	})
}

func (k ruleKind) newRemove() *cobra.Command {
	var all bool
	cmd := &cobra.Command{
		Use:   "remove [FLAG...] ID...",
		Short: "Remove some " + k.plural + ", or all.",
		Args: func(cmd *cobra.Command, ids []string) error {
			if all == (len(ids) > 0) {
				return misuse("give either ids or --all: %s", usageLine(cmd))
			}
			return nil
		},
	}
	addTypedFlags(cmd, "Flags", func(f *pflag.FlagSet) {
		switchVar(f, &all, "all", "Remove them all, those of the scenario too.")
	})
	return onSandbox(withJSON(cmd), func(c connection, ids []string) error {
		if !all {
			return deleteEach(c, k.path(), ids, "Removed "+k.name)
		}
		_, err := c.call(http.MethodDelete, k.path(), nil)
		if err == nil {
			confirm(c, "Removed all %s.", k.plural)
		}
		return err
	})
}
