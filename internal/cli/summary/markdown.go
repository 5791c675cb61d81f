package summary

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/mockmail/mockmail/internal/cli/archive"
	"github.com/mockmail/mockmail/internal/front/logline"
)

// rowsShown keeps a table within what a CI summary takes.
const rowsShown = 200

// markdownEscapes leaves no character that could start markup or a link, or end a cell.
var markdownEscapes = strings.NewReplacer(
	"&", "&amp;", "<", "&lt;", ">", "&gt;", `\`, `\\`, "`", "\\`", "*", `\*`, "_", `\_`, "~", `\~`,
	"[", `\[`, "]", `\]`, "|", `\|`, "#", `\#`, "$", `\$`, "://", `\://`, "www.", `www\.`,
)

// Cell is Markdown that has a text on each line.
func Cell(texts ...string) string {
	lines := make([]string, len(texts))
	for i, text := range texts {
		lines[i] = markdownEscapes.Replace(fmt.Sprintf("%.500s", logline.Printable(text)))
	}
	return strings.Join(lines, "<br>")
}

// Row is a line of a table.
func Row(cells ...string) string { return "| " + strings.Join(cells, " | ") + " |\n" }

// Table writes rows under a heading, if there are any.
func Table(page *bytes.Buffer, heading string, rows []string, columns ...string) {
	if len(rows) == 0 {
		return
	}
	fmt.Fprintf(page, "\n### %s\n\n%s|%s\n", heading, Row(columns...), strings.Repeat("---|", len(columns)))
	page.WriteString(strings.Join(rows[:min(len(rows), rowsShown)], ""))
	if len(rows) > rowsShown {
		fmt.Fprintf(page, "\nAnd %d more.\n", len(rows)-rowsShown)
	}
}

// Markdown is the report for a CI system's summary.
func (r *Report) Markdown() []byte {
	page := new(bytes.Buffer)
	fmt.Fprintf(page, "## mockmail: %s\n\nSeed: %d. Requests: %s.\n", r.outcome(), r.Seed, r.traffic())
	if r.File != "" {
		fmt.Fprintf(page, "\nSnapshot: %s\n", Cell(archive.OpenLine(r.File)))
	}
	var failed, met, findings, rules []string
	for _, c := range r.Checks {
		if c.Passed {
			met = append(met, Row("met", Cell(c.Name), Cell(c.where()), fmt.Sprintf("got %d, want %s", c.Got, c.Want)))
		} else {
			why := Cell(slices.Insert(c.misses(), 0, c.Message)...)
			failed = append(failed, Row("**failed**", Cell(c.Name), Cell(c.where()), why))
		}
	}
	for _, f := range r.Findings {
		for _, e := range f.Examples {
			findings = append(findings,
				Row(string(f.Severity), string(f.Code), strconv.Itoa(e.Count), Cell(e.Message, e.Remedy)))
		}
	}
	for _, rule := range r.Rules {
		rules = append(rules, Row(string(rule.Kind), Cell(rule.Phase), strconv.Itoa(rule.Hits), Cell(rule.Rule)))
	}
	Table(page, "Expectations", append(failed, met...), "Result", "Name", "Sandbox", "Count")
	Table(page, "Findings", findings, "Severity", "Code", "Times", "What happened")
	Table(page, "Rules", rules, "Kind", "Phase", "Hits", "Rule")
	return page.Bytes()
}
