package summary

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/mockmail/mockmail/internal/front/logline"
)

// rowsShown keeps a table within what a CI summary takes.
const rowsShown = 200

// markdownEscapes leaves no character that could start markup or a link, or end a cell.
var markdownEscapes = strings.NewReplacer(
	"&", "&amp;", "<", "&lt;", ">", "&gt;", `\`, `\\`, "`", "\\`", "*", `\*`, "_", `\_`, "~", `\~`,
	"[", `\[`, "]", `\]`, "|", `\|`, "#", `\#`, "$", `\$`, "://", `\://`, "www.", `www\.`,
)

// cell has a text on each line.
func cell(texts ...string) string {
	lines := make([]string, len(texts))
	for i, text := range texts {
		lines[i] = markdownEscapes.Replace(fmt.Sprintf("%.500s", logline.Printable(text)))
	}
	return strings.Join(lines, "<br>")
}

func row(cells ...string) string { return "| " + strings.Join(cells, " | ") + " |\n" }

// table writes rows under a heading, if there are any.
func table(page *bytes.Buffer, heading string, rows []string, columns ...string) {
	if len(rows) == 0 {
		return
	}
	fmt.Fprintf(page, "\n### %s\n\n%s|%s\n", heading, row(columns...), strings.Repeat("---|", len(columns)))
	page.WriteString(strings.Join(rows[:min(len(rows), rowsShown)], ""))
	if len(rows) > rowsShown {
		fmt.Fprintf(page, "\nAnd %d more.\n", len(rows)-rowsShown)
	}
}

func (r *Report) markdown() []byte {
	page := new(bytes.Buffer)
	fmt.Fprintf(page, "## mockmail: %s\n\nSeed: %d. Requests: %s.\n", r.outcome(), r.Seed, r.traffic())
	var failed, met, findings, rules []string
	for _, c := range r.Checks {
		if c.Passed {
			met = append(met, row("met", cell(c.Name), cell(c.where()), fmt.Sprintf("got %d, want %s", c.Got, c.Want)))
		} else {
			why := cell(slices.Insert(c.misses(), 0, c.Message)...)
			failed = append(failed, row("**failed**", cell(c.Name), cell(c.where()), why))
		}
	}
	for _, f := range r.Findings {
		for _, e := range f.Examples {
			findings = append(findings,
				row(string(f.Severity), string(f.Code), strconv.Itoa(e.Count), cell(e.Message, e.Remedy)))
		}
	}
	for _, rule := range r.Rules {
		rules = append(rules, row(string(rule.Kind), cell(rule.Phase), strconv.Itoa(rule.Hits), cell(rule.Rule)))
	}
	table(page, "Expectations", append(failed, met...), "Result", "Name", "Sandbox", "Count")
	table(page, "Findings", findings, "Severity", "Code", "Times", "What happened")
	table(page, "Rules", rules, "Kind", "Phase", "Hits", "Rule")
	return page.Bytes()
}
