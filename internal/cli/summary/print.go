package summary

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/mockmail/mockmail/internal/cli/archive"
	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/engine/rule"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/front/logline"
)

// Print tells what happened, for people.
func (r *Report) Print(w io.Writer, colours Colours) {
	if r.ExitCode != nil {
		fmt.Fprintf(w, "\nmockmail: seed: %d (repeat this run with --seed %[1]d)\n", r.Seed)
	}
	fmt.Fprintln(w, "mockmail: requests:", r.traffic())
	r.printRules(w, "faults", rule.Fault)
	r.printRules(w, "conditional mailboxes", rule.Mailbox)
	r.printFindings(w, "findings", journal.Error, colours.Failed)
	r.printFindings(w, "warnings", journal.Warning, colours.Warning)
	r.printChecks(w, colours)
	r.printSaved(w)
	fmt.Fprintln(w, "mockmail:", colours.Verdict(r.Passed, r.outcome()))
}

func (r *Report) traffic() string {
	var parts []string
	for _, vendor := range slices.Sorted(maps.Keys(r.Requests)) {
		parts = append(parts, fmt.Sprintf("%s %d", vendor, r.Requests[vendor]))
	}
	return cmp.Or(strings.Join(parts, ", "), "none")
}

func (r *Report) printRules(w io.Writer, title string, kind rule.Kind) {
	rules := slices.DeleteFunc(slices.Clone(r.Rules), func(r Rule) bool { return r.Kind != kind })
	if len(rules) == 0 {
		return
	}
	rules = slices.DeleteFunc(rules, func(r Rule) bool { return r.Hits == 0 })
	fmt.Fprintf(w, "mockmail: %s that hit: %d\n", title, len(rules))
	shown := rules[:min(len(rules), findingsShown)]
	for _, hit := range shown {
		fmt.Fprintf(w, "  %dx %.300s\n", hit.Hits, logline.Printable(hit.Rule))
	}
	printRest(w, len(rules)-len(shown))
}

func (r *Report) printFindings(w io.Writer, title string, severity journal.Severity, paint func(string) string) {
	findings := slices.DeleteFunc(slices.Clone(r.Findings), func(f Finding) bool { return f.Severity != severity })
	left := 0
	for _, f := range findings {
		left += f.Count
	}
	if left == 0 {
		return
	}
	fmt.Fprintf(w, "mockmail: %s: %d\n", title, left)
	for _, f := range findings {
		for _, e := range f.Examples {
			name := strings.TrimSpace(e.Vendor + " " + string(f.Code))
			fmt.Fprintf(w, "  %dx %s: %s\n     %s\n", e.Count, paint(name), logline.Printable(e.Message), e.Remedy)
			left -= e.Count
		}
	}
	printRest(w, left)
}

func (r *Report) failedChecks() []Check {
	return slices.DeleteFunc(slices.Clone(r.Checks), func(c Check) bool { return c.Passed })
}

func (r *Report) printChecks(w io.Writer, colours Colours) {
	if len(r.Checks) == 0 {
		return
	}
	failed := r.failedChecks()
	fmt.Fprintf(w, "mockmail: expectations met: %d of %d\n", len(r.Checks)-len(failed), len(r.Checks))
	shown := failed[:min(len(failed), missesKept)]
	for _, c := range shown {
		name := c.Name
		if c.Sandbox != sandbox.DefaultID {
			name += " (in the sandbox " + c.where() + ")"
		}
		fmt.Fprintf(w, "  %s: %s: %s\n",
			colours.Failed("failed"), logline.Printable(name), logline.Printable(c.Message))
		for _, line := range c.misses() {
			fmt.Fprintln(w, "    ", line)
		}
	}
	printRest(w, len(failed)-len(shown))
}

func (r *Report) printSaved(w io.Writer) {
	if r.File == "" {
		return
	}
	fmt.Fprintf(w, "mockmail: sandboxes saved: %d (look at them with %s)\n",
		r.Sandboxes, logline.Printable(archive.OpenLine(r.File)))
	if omission := r.Omission(); omission != "" {
		fmt.Fprintln(w, " ", omission)
	}
}

func printRest(w io.Writer, n int) {
	if n > 0 {
		fmt.Fprintf(w, "  and %d more\n", n)
	}
}
