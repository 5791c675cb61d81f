package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// groupKey is the annotation that has a flag's heading in the help. Cobra's own flags lack it.
const groupKey = "group"

// typedKey is the annotation of a flag that counts only on the command line.
const typedKey = "typed"

// addFlags gives cmd the flags that declare makes, under a heading. Each can also be set by its variable.
func addFlags(cmd *cobra.Command, heading string, declare func(*pflag.FlagSet)) {
	group := pflag.NewFlagSet(heading, pflag.ContinueOnError)
	group.SortFlags, cmd.Flags().SortFlags = false, false
	declare(group)
	group.VisitAll(func(f *pflag.Flag) {
		annotate(f, groupKey, heading)
		cmd.Flags().AddFlag(f)
		if c, ok := f.Value.(interface{ words() []string }); ok {
			completeFlag(cmd, f.Name, cobra.FixedCompletions(c.words(), cobra.ShellCompDirectiveNoFileComp))
		}
	})
}

// addTypedFlags is addFlags for filters and actions, which have no variable:
// a MOCKMAIL_TO or MOCKMAIL_ALL that is set for another purpose must not change what a command does.
func addTypedFlags(cmd *cobra.Command, heading string, declare func(*pflag.FlagSet)) {
	addFlags(cmd, heading, func(group *pflag.FlagSet) {
		declare(group)
		group.VisitAll(func(f *pflag.Flag) { annotate(f, typedKey, "true") })
	})
}

func annotate(f *pflag.Flag, key, value string) {
	if f.Annotations == nil {
		f.Annotations = map[string][]string{}
	}
	f.Annotations[key] = []string{value}
}

func hasVariable(f *pflag.Flag) bool { return groupOf(f) != "" && f.Annotations[typedKey] == nil }

func groupOf(f *pflag.Flag) string { return strings.Join(f.Annotations[groupKey], "") }

func variableOf(f *pflag.Flag) string {
	return "MOCKMAIL_" + strings.ToUpper(strings.ReplaceAll(f.Name, "-", "_"))
}

// valueOf is empty for a variable that Kubernetes or a Docker link has set. For a service named mockmail-smtp they set
// MOCKMAIL_SMTP_PORT=tcp://10.0.0.7:25, and for a link named mockmail-tls, MOCKMAIL_TLS_NAME=/app/mockmail-tls.
func valueOf(f *pflag.Flag, getenv func(string) string) string {
	value := getenv(variableOf(f))
	protocol, _, isURL := strings.Cut(value, "://")
	if strings.HasSuffix(f.Name, "-port") && isURL && slices.Contains([]string{"tcp", "udp", "sctp"}, protocol) ||
		strings.HasSuffix(f.Name, "-name") && strings.HasPrefix(value, "/") {
		return ""
	}
	return value
}

// readVariables sets each flag that was not typed from its variable, unless that is empty.
// Changed stays false for those.
func readVariables(flags *pflag.FlagSet, getenv func(string) string) (err error) {
	flags.VisitAll(func(f *pflag.Flag) {
		value := valueOf(f, getenv)
		if err != nil || f.Changed || value == "" || !hasVariable(f) {
			return
		}
		if bad := f.Value.Set(value); bad != nil {
			err = fmt.Errorf("%s: %w", variableOf(f), explainValue(bad))
		}
	})
	return err
}
