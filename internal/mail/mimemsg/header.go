package mimemsg

import (
	"bytes"
	"encoding/base64"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/mockmail/mockmail/internal/mail/address"
)

const (
	foldAt      = 76
	longestWord = 900 // keeps a line within the 998 bytes of RFC 5322
	wordBytes   = 45  // fills an encoded word of 72 characters
)

// Party is a sender or recipient.
type Party struct{ Name, Address string }

// Header is the party as a From or To header writes it.
func (p Party) Header() string {
	name := OneLine(p.Name)
	switch {
	case name == "":
		return p.Address
	case plain(name) && len(name) < longestWord/2:
		return `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(name) + `" <` + p.Address + ">"
	}
	return encodeWords(name) + " <" + p.Address + ">"
}

// HasLineBreak reports text that would end a header early.
func HasLineBreak(text string) bool { return strings.ContainsAny(text, "\r\n") }

// OneLine turns each line break or other control character into a space.
func OneLine(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, strings.ReplaceAll(text, "\r\n", " "))
}

// EncodeText makes a header's value of any text, so that it reads back the same on one line.
func EncodeText(text string) string {
	text = OneLine(text)
	if plain(text) {
		return text
	}
	return encodeWords(text)
}

// plain reports text that can stand in a header as it is.
func plain(text string) bool {
	for word := range strings.SplitSeq(text, " ") {
		if len(word) > longestWord {
			return false
		}
	}
	return address.IsASCII(text) && !strings.Contains(text, "=?") &&
		!strings.Contains(text, "  ") && text == strings.TrimSpace(text)
}

// encodeWords is RFC 2047. Package mime encodes only what is not ASCII, which
// would leave an over-long word, or text that looks encoded, to be misread.
func encodeWords(text string) string {
	var words []string
	for text = strings.ToValidUTF8(text, "\uFFFD"); text != ""; {
		n := min(len(text), wordBytes)
		for n < len(text) && !utf8.RuneStart(text[n]) {
			n--
		}
		words, text = append(words, "=?utf-8?b?"+base64.StdEncoding.EncodeToString([]byte(text[:n]))+"?="), text[n:]
	}
	return strings.Join(words, " ")
}

// Header writes fields as header lines, folded at their spaces.
func Header(fields []Field) []byte {
	var out bytes.Buffer
	for _, f := range fields {
		out.WriteString(f.Name + ":")
		width := 0
		for word := range strings.SplitSeq(OneLine(f.Value), " ") {
			if width > 0 && word != "" && width+len(word) >= foldAt {
				out.WriteString("\r\n")
				width = 0
			} else if width == 0 {
				width = len(f.Name) + 1
			}
			out.WriteString(" " + word)
			width += 1 + len(word)
		}
		out.WriteString("\r\n")
	}
	return out.Bytes()
}
