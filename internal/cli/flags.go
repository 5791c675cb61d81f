package cli

import (
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// groupKey is the annotation that has a flag's heading in the help. Cobra's own flags lack it.
const groupKey = "group"

// addFlags gives cmd the flags that declare makes, under a heading. Each can also be set by its variable.
func addFlags(cmd *cobra.Command, heading string, declare func(*pflag.FlagSet)) {
	group := pflag.NewFlagSet(heading, pflag.ContinueOnError)
	group.SortFlags, cmd.Flags().SortFlags = false, false
	declare(group)
	group.VisitAll(func(f *pflag.Flag) {
		f.Annotations = map[string][]string{groupKey: {heading}}
		cmd.Flags().AddFlag(f)
		if c, ok := f.Value.(interface{ words() []string }); ok {
			completeFlag(cmd, f.Name, cobra.FixedCompletions(c.words(), cobra.ShellCompDirectiveNoFileComp))
		}
	})
}

func groupOf(f *pflag.Flag) string { return strings.Join(f.Annotations[groupKey], "") }

func variableOf(f *pflag.Flag) string {
	return "MOCKMAIL_" + strings.ToUpper(strings.ReplaceAll(f.Name, "-", "_"))
}

// readVariables sets each flag that was not typed from its variable, unless that is empty.
// Changed stays false for those.
func readVariables(flags *pflag.FlagSet) (err error) {
	flags.VisitAll(func(f *pflag.Flag) {
		value := os.Getenv(variableOf(f))
		if err != nil || f.Changed || value == "" || groupOf(f) == "" {
			return
		}
		if bad := f.Value.Set(value); bad != nil {
			err = fmt.Errorf("%s: %w", variableOf(f), explainValue(bad))
		}
	})
	return err
}
