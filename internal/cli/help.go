package cli

import (
	"fmt"
	"io"
	"slices"
	"text/tabwriter"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

func newHelp() *cobra.Command {
	return &cobra.Command{
		Use:   "help [COMMAND]",
		Short: "Describe a command and its flags.",
		ValidArgsFunction: func(cmd *cobra.Command, _ []string, _ string) ([]string, cobra.ShellCompDirective) {
			return commandNames(cmd.Root()), cobra.ShellCompDirectiveNoFileComp
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			topic, rest, err := cmd.Root().Find(args)
			if err != nil {
				return usageError{err}
			}
			if len(rest) > 0 && topic.HasSubCommands() {
				return unknownCommand(topic, rest[0])
			}
			return topic.Help()
		},
	}
}

func newTable(w io.Writer) *tabwriter.Writer { return tabwriter.NewWriter(w, 0, 0, 2, ' ', 0) }

func writeHelp(cmd *cobra.Command, _ []string) {
	if !cmd.HasParent() && cmd.Flags().NFlag() > 1 { // beside --help, it has a flag of the default command
		cmd, _, _ = cmd.Find([]string{"serve"})
	}
	writeHelpWith(cmd, "")
}

// writeHelpWith puts more sections in front of the commands or flags.
func writeHelpWith(cmd *cobra.Command, sections string) {
	w := cmd.OutOrStdout()
	fmt.Fprintf(w, "Usage: %s\n\n%s\n", usageLine(cmd), cmd.Short)
	if cmd.Long != "" {
		fmt.Fprintf(w, "\n%s\n", cmd.Long)
	}
	if cmd.Example != "" {
		fmt.Fprintf(w, "\nExamples\n%s", cmd.Example)
	}
	fmt.Fprint(w, sections)
	if cmd.HasSubCommands() {
		writeCommands(w, cmd)
	} else {
		writeFlags(w, cmd.Flags())
	}
}

// example is a command line without the program's name, and what it does.
type example struct{ line, effect string }

func describeExamples(examples ...example) (text string) {
	for _, e := range examples {
		text += fmt.Sprintf("  mockmail %s\n      %s\n", e.line, e.effect)
	}
	return text
}

func writeCommands(w io.Writer, parent *cobra.Command) {
	table := newTable(w)
	for _, group := range append([]*cobra.Group{{Title: "Commands"}}, parent.Groups()...) {
		fmt.Fprintf(table, "\n%s\n", group.Title)
		for _, cmd := range parent.Commands() {
			if !cmd.Hidden && cmd.GroupID == group.ID {
				fmt.Fprintf(table, "  %s\t%s\n", cmd.Name(), cmd.Short)
			}
		}
	}
	fmt.Fprintf(table, "\nSee a command's flags with: %s COMMAND --help\n", parent.CommandPath())
	_ = table.Flush() // there is nowhere to complain
}

// writeFlags lists the groups of flags in the order in which they first occur.
func writeFlags(w io.Writer, flags *pflag.FlagSet) {
	var groups []string
	lines := map[string]string{}
	flags.VisitAll(func(f *pflag.Flag) {
		group := groupOf(f)
		if group == "" {
			return
		}
		if !slices.Contains(groups, group) {
			groups = append(groups, group)
		}
		form, usage := describeFlag(f)
		if hasVariable(f) {
			form = fmt.Sprintf("%-36s $%s", form, variableOf(f))
		}
		lines[group] += fmt.Sprintf("  %s\n      %s\n", form, usage)
	})
	for _, group := range groups {
		fmt.Fprintf(w, "\n%s\n%s", group, lines[group])
	}
}

// describeFlag shows a flag with its default, or without one, with the word that its usage has in backquotes.
func describeFlag(f *pflag.Flag) (form, usage string) {
	holds, usage := pflag.UnquoteUsage(f)
	switch {
	case f.NoOptDefVal != "":
		return "--" + f.Name, usage
	case f.DefValue != "":
		holds = f.DefValue
	}
	return "--" + f.Name + "=" + holds, usage
}
