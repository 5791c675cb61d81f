// Package visible turns a mail's bodies into the text that a reader sees, and searches that text.
//
// HTML is read with a tokenizer, in time and memory that are linear in its size. A tree parser has no such bound,
// since HTML repeats an unclosed <b> in each block that follows. Style sheets are not applied; style attributes are.
package visible

import (
	"strings"

	"github.com/mockmail/mockmail/internal/mail/mimemsg"
)

// Text is what a reader sees of the bodies. HTML gives a line for each block or table row.
func Text(bodies []mimemsg.Body) string { return join(bodies, space) }

// TextByCell is Text with a line for each table cell, and a space around each superscript.
func TextByCell(bodies []mimemsg.Body) string { return join(bodies, lineBreak) }

func join(bodies []mimemsg.Body, betweenCells gap) string {
	var texts []string
	for _, body := range bodies {
		out := &writer{betweenCells: betweenCells}
		write(body, out, nil)
		if text := out.String(); text != "" {
			texts = append(texts, text)
		}
	}
	return strings.Join(texts, "\n")
}

// write gives usual the text that most mail programs show of a body. Fullest, which may be nil, also gets what only
// some show, such as alt text, and has lines joined where they may have been wrapped.
func write(body mimemsg.Body, usual, fullest *writer) {
	if body.IsHTML {
		(&htmlReader{usual: usual, fullest: fullest}).read(body.Text)
	} else {
		readPlain(body, usual, fullest)
	}
}
