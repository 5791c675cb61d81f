package summary

import (
	"fmt"
	"strings"

	"github.com/mockmail/mockmail/internal/base/wire"
	"github.com/mockmail/mockmail/internal/front/logline"
)

// verdictCase is the name of the JUnit case that stands for the verdict as a whole.
const verdictCase = "the verdict"

// NoVerdict is the Document of a command that could not judge. Its text is the cause, whose first line sums it up.
type NoVerdict string

// Case is the cause as a JUnit error.
func (n NoVerdict) Case(suite string) Case {
	lines := strings.Split(logline.PrintableLines(string(n)), "\n")
	return Case{Suite: suite, Name: verdictCase, Error: lines[0], Details: lines[1:]}
}

// Paragraph is the cause as Markdown.
func (n NoVerdict) Paragraph() string { return "\n" + Cell(strings.Split(string(n), "\n")...) + "\n" }

// JUnit implements Document.
func (n NoVerdict) JUnit() []byte {
	var all Suites
	all.Add(n.Case("mockmail"))
	return all.XML()
}

// JSON implements Document.
func (n NoVerdict) JSON() []byte {
	report := struct {
		Passed bool   `json:"passed"`
		Error  string `json:"error"`
	}{Error: string(n)}
	return append(logline.PrintableJSON(wire.JSON(report)), '\n')
}

// Markdown implements Document.
func (n NoVerdict) Markdown() []byte {
	return fmt.Appendf(nil, "## mockmail: no verdict\n%s", n.Paragraph())
}
