package visible

import (
	"strings"

	"github.com/mockmail/mockmail/internal/mail/mimemsg"
)

// readPlain joins the lines of format=flowed (RFC 3676). For fullest, any line may be wrapped, and the marks
// of a quotation are left out, since mail programs draw those as a bar.
func readPlain(body mimemsg.Body, usual, fullest *writer) {
	continued := false
	for line := range strings.Lines(body.Text) {
		line = strings.TrimRight(line, "\r\n")
		unquoted := strings.TrimLeft(line, "> ")
		flows := body.Flowed && strings.HasSuffix(line, " ") && line != "-- "
		if flows && body.DeleteSpace {
			line, unquoted = strings.TrimSuffix(line, " "), strings.TrimSuffix(unquoted, " ")
		}
		if continued { // its quotation marks repeat those of the line before, and one space may be stuffing
			line = strings.TrimPrefix(strings.TrimLeft(line, ">"), " ")
			unquoted = line
		}
		usual.write(line, lineBreak)
		fullest.write(unquoted, wrap)
		if !flows {
			usual.separate(lineBreak)
			fullest.separate(wrap)
		}
		continued = flows
	}
}
