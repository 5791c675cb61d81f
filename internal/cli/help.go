package cli

import (
	"cmp"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"
)

func newTable(w io.Writer) *tabwriter.Writer { return tabwriter.NewWriter(w, 0, 0, 2, ' ', 0) }

func writeOverview(w io.Writer, all []command) error {
	table := newTable(w)
	fmt.Fprint(table, "Usage: mockmail [COMMAND] [FLAG...]\n\nSimulates eEvidence, Surenotify, Experian QAS, Everest and LINK Mobility.\n\nCommands\n")
	for _, c := range all {
		fmt.Fprintf(table, "  %s\t%s\n", c.name, c.help)
	}
	fmt.Fprintf(table, "\nSee a command's flags with --help, as in: mockmail %s --help\n", all[0].name)
	return table.Flush()
}

func (c *command) usage() string {
	words := "mockmail " + c.name
	if len(c.action.flags()) > 0 {
		words += " [FLAG...]"
	}
	return strings.TrimSpace(words + " " + c.operands)
}

// writeHelp lists the groups of flags in the order in which they first occur.
func (c *command) writeHelp(w io.Writer) error {
	var help strings.Builder
	fmt.Fprintf(&help, "Usage: %s\n\n%s\n", c.usage(), c.help)
	var groups []string
	lines := map[string]string{}
	for _, f := range c.action.flags() {
		if lines[f.group] == "" {
			groups = append(groups, f.group)
		}
		lines[f.group] += fmt.Sprintf("  %-36s $%s\n      %s\n", strings.TrimSuffix("--"+f.name+"="+f.shown(), "="), f.variable(), f.help)
	}
	for _, group := range groups {
		fmt.Fprintf(&help, "\n%s\n%s", cmp.Or(group, "Flags"), lines[group])
	}
	_, err := io.WriteString(w, help.String())
	return err
}
