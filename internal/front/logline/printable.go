package logline

import (
	"bytes"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode/utf16"

	"github.com/mockmail/mockmail/internal/base/shell"
)

// Printable escapes whatever could end a line or steer a terminal.
func Printable(text string) string {
	if !strings.ContainsFunc(text, shell.Unprintable) {
		return text
	}
	var out strings.Builder
	for _, r := range text {
		if shell.Unprintable(r) {
			out.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}

// PrintableLines is Printable for a text that keeps its line ends.
func PrintableLines(text string) string {
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		lines[i] = Printable(line)
	}
	return strings.Join(lines, "\n")
}

// PrintableJSON is JSON of the same meaning that cannot steer a terminal.
// Encoders escape only what lies below the space, and the rest can stand nowhere but in a string.
func PrintableJSON(valid []byte) []byte {
	unescaped := func(r rune) bool { return r > '~' && shell.Unprintable(r) }
	if !bytes.ContainsFunc(valid, unescaped) {
		return valid
	}
	var out bytes.Buffer
	for _, r := range string(valid) {
		if !unescaped(r) {
			out.WriteRune(r)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, r) {
			fmt.Fprintf(&out, `\u%04x`, unit)
		}
	}
	return out.Bytes()
}

// jsonWriter makes whole lines of JSON printable.
type jsonWriter struct{ out io.Writer }

func (w jsonWriter) Write(line []byte) (int, error) {
	_, err := w.out.Write(PrintableJSON(line))
	return len(line), err
}
