package explore

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/mockmail/mockmail/internal/base/wire"
	"github.com/mockmail/mockmail/internal/cli/archive"
	"github.com/mockmail/mockmail/internal/cli/summary"
	"github.com/mockmail/mockmail/internal/front/logline"
)

// How many of a long list people are shown. The JSON has them all.
const (
	untriedShown = 10
	alsoShown    = 3
)

func counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// outcome is the verdict in a few words.
func (r *Report) outcome() string {
	switch {
	case !r.Passed && len(r.Violations) == 0:
		return "no verdict"
	case r.replayed != "" && r.Passed:
		return "the replay does not break " + r.replayed
	case r.replayed != "":
		return "the replay still breaks " + string(r.Violations[0].Rule)
	case r.Passed && r.outOfBudget:
		return "no rule is broken in what was tried; a larger --budget tries more"
	case r.Passed && len(r.Untried) > 0:
		return "no rule is broken in what was tried"
	case r.Passed:
		return "no rule is broken"
	}
	return counted(len(r.Violations), "violation")
}

func (r *Report) effort() string {
	text := counted(r.Runs, "run")
	if r.pairs > 0 {
		text += fmt.Sprintf(", %d of them with several faults,", r.pairs)
	}
	text += fmt.Sprintf(" in %.1f s; seed %d", r.Seconds, r.Seed)
	if len(r.Untried) > 0 {
		text += fmt.Sprintf("; %d untried", len(r.Untried))
	}
	return text
}

func few(items []string, most int) []string {
	if len(items) <= most {
		return items
	}
	return append(items[:most:most], fmt.Sprintf("and %d more", len(items)-most))
}

// details is all of a violation but its story, a line at a time.
func (v *Violation) details() []string {
	lines := append(slices.Clone(v.Timeline), "")
	if len(v.Also) > 0 {
		lines = append(lines, "Also under: "+strings.Join(few(v.Also, alsoShown), "; "))
	}
	lines = append(lines, "Remedy: "+v.Remedy, "Replay: "+v.Replay)
	if v.Snapshot != "" {
		lines = append(lines, "Snapshot: "+archive.OpenLine(v.Snapshot))
	}
	for i := range lines {
		lines[i] = logline.Printable(lines[i])
	}
	return lines
}

// Print writes the report for a terminal, without its Error. One that has nothing else is not printed.
func (r *Report) Print(w io.Writer, colours summary.Colours) {
	if !r.Passed && len(r.Tables)+len(r.Violations)+len(r.Untried) == 0 {
		return
	}
	for _, table := range r.Tables {
		columns := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
		for _, row := range slices.Insert(table.Rows, 0, table.Columns) {
			fmt.Fprintln(columns, strings.Join(row, "\t"))
		}
		_ = columns.Flush() // like the other writes, it has nobody to tell
		fmt.Fprintln(w)
	}
	if len(r.Tables) > 0 {
		fmt.Fprint(w, legend, "\n\n")
	}
	for i, v := range r.Violations {
		fmt.Fprintf(w, "#%d %s: %s\n", i+1, colours.Failed(string(v.Rule)), logline.Printable(v.Story))
		for _, line := range v.details() {
			fmt.Fprintln(w, strings.TrimRight("  "+line, " "))
		}
		fmt.Fprintln(w)
	}
	printList(w, "Not counted:", r.Doubts)
	printList(w, "Untried:", few(r.Untried, untriedShown))
	fmt.Fprintf(w, "mockmail explore: %s (%s)\n", colours.Verdict(r.Passed, r.outcome()), r.effort())
}

func printList(w io.Writer, heading string, items []string) {
	if len(items) > 0 {
		fmt.Fprintf(w, "%s\n  %s\n\n", heading, strings.Join(items, "\n  "))
	}
}

// JSON implements summary.Document.
func (r *Report) JSON() []byte { return append(logline.PrintableJSON(wire.JSON(r)), '\n') }

// Markdown implements summary.Document.
func (r *Report) Markdown() []byte {
	page := new(bytes.Buffer)
	fmt.Fprintf(page, "## mockmail explore: %s\n\n%s.\n", r.outcome(), r.effort())
	if r.Error != "" {
		page.WriteString(summary.NoVerdict(r.Error).Paragraph())
	}
	var violations []string
	for i, v := range r.Violations {
		violations = append(violations,
			summary.Row(strconv.Itoa(i+1), string(v.Rule), summary.Cell(slices.Insert(v.details(), 0, v.Story)...)))
	}
	summary.Table(page, "Violations", violations, "Number", "Rule", "What happens")
	for _, table := range r.Tables {
		var rows []string
		for _, row := range table.Rows {
			rows = append(rows, strings.ReplaceAll(summary.Row(row...), "#", "violation "))
		}
		summary.Table(page, table.Columns[0], rows, table.Columns...)
	}
	markdownList(page, "Not counted", r.Doubts)
	markdownList(page, "Untried", r.Untried)
	return page.Bytes()
}

func markdownList(page *bytes.Buffer, heading string, items []string) {
	rows := make([]string, len(items))
	for i, item := range items {
		rows[i] = summary.Row(summary.Cell(item))
	}
	summary.Table(page, heading, rows, "Trial")
}
