package batch

import (
	"bytes"
	"fmt"
	"strings"
)

const (
	saveAsCSV   = "Save it as CSV, in UTF-8."
	quoteRemedy = "Put quotes around the whole field, and double each quote inside it."
	utf8Mark    = "\xef\xbb\xbf"
	linesProbed = 30 // for a header that is not on the first
)

// checkKind refuses a file whose first bytes show that it is no CSV.
func checkKind(head []byte) error {
	has := func(prefix string) bool { return bytes.HasPrefix(head, []byte(prefix)) }
	switch {
	case has("PK\x03\x04"), has("PK\x05\x06"):
		return reject(1, "the file is a zip archive or an Excel workbook", saveAsCSV)
	case has("\xd0\xcf\x11\xe0"):
		return reject(1, "the file is an Excel workbook", saveAsCSV)
	case has("\x1f\x8b"):
		return reject(1, "the file is a gzip archive", "Upload it uncompressed.")
	case has("\xff\xfe"), has("\xfe\xff"), len(head) > 1 && (head[0] == 0) != (head[1] == 0):
		return reject(1, "the file is in UTF-16", saveAsCSV)
	}
	return nil
}

func isEmail(name []byte) bool { return bytes.EqualFold(bytes.TrimSpace(name), []byte("email")) }

// findEmail returns the place of the email column, or -1 if there is none.
func findEmail(header [][]byte, line int) (int, error) {
	column := -1
	for i, field := range header {
		switch name := strings.ToLower(string(bytes.TrimSpace(field))); {
		case name == "result", name == "correction":
			return 0, reject(line, fmt.Sprintf("the column name %.200q is reserved", field), "Rename that column.")
		case isEmail(field) && column >= 0:
			return 0, reject(line, "two columns are named email", "Rename one of them.")
		case isEmail(field):
			column = i
		}
	}
	return column, nil
}

// misplacedHeader looks in the file's first bytes for a header that has other
// separators or is further down. It returns nil if it sees neither.
func misplacedHeader(head []byte) error {
	first := 0
	text := strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(head))
	for i, line := range strings.SplitN(text, "\n", linesProbed) {
		if first == 0 && line != "" {
			first = i + 1
		}
		for _, separator := range []struct{ char, name string }{
			{",", ""}, {";", "semicolons"}, {"\t", "tabs"}, {"|", "vertical bars"},
		} {
			for field := range strings.SplitSeq(line, separator.char) {
				switch {
				case !isEmail([]byte(strings.Trim(field, `" `))):
				case separator.name != "":
					return reject(i+1, "the fields are separated by "+separator.name, "Separate them with commas.")
				case i+1 > first:
					return reject(first, fmt.Sprintf("a title or other text stands above the header, "+
						"which is on line %d", i+1), "Delete what is above the header.")
				default:
					return nil
				}
			}
		}
	}
	return nil
}
