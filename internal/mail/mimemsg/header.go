package mimemsg

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"mime"
	"net/url"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/mockmail/mockmail/internal/mail/address"
)

const (
	foldAt      = 76
	longestWord = 900 // keeps a line within the 998 bytes of RFC 5322
	wordBytes   = 39  // an encoded word of 64 characters, which fits on the line of "Subject: "
)

// Party is a sender or recipient.
type Party struct{ Name, Address string }

// Header is the party as a From or To header writes it.
func (p Party) Header() string {
	name, addr := OneLine(p.Name), address.WithASCIIDomain(p.Address)
	switch {
	case name == "":
		return addr
	case plain(name) && len(name) < longestWord/2:
		return `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(name) + `" <` + addr + ">"
	}
	return encodeWords(name) + " <" + addr + ">"
}

// HasLineBreak reports text that would end a header early.
func HasLineBreak(text string) bool { return strings.ContainsAny(text, "\r\n") }

// OneLine turns each line break or other control character into a space, and makes text valid UTF-8.
func OneLine(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || unicode.In(r, unicode.Zl, unicode.Zp) {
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
	for text != "" {
		n := prefixLength(text, wordBytes)
		words, text = append(words, "=?utf-8?b?"+base64.StdEncoding.EncodeToString([]byte(text[:n]))+"?="), text[n:]
	}
	return strings.Join(words, " ")
}

// Header writes fields as header lines, folded at their spaces.
func Header(fields []Field) []byte {
	var out bytes.Buffer
	for _, f := range fields {
		out.WriteString(f.Name + ":")
		width := len(f.Name) + 1
		for i, word := range words(f.Value) {
			if i > 0 && word != "" && width+len(word) >= foldAt {
				out.WriteString("\r\n")
				width = 0
			}
			out.WriteString(" " + word)
			width += 1 + len(word)
		}
		out.WriteString("\r\n")
	}
	return out.Bytes()
}

// words cuts a value at its spaces, and within a word that no line can hold.
// That is a URL, in which RFC 2369 has readers ignore white space.
func words(value string) (cut []string) {
	for word := range strings.SplitSeq(OneLine(value), " ") {
		for len(word) > longestWord {
			n := prefixLength(word, longestWord)
			cut, word = append(cut, word[:n]), word[n:]
		}
		cut = append(cut, word)
	}
	return cut
}

// prefixLength is how many bytes of UTF-8 text, up to most, are whole characters.
func prefixLength(text string, most int) int {
	n := min(len(text), most)
	for n < len(text) && !utf8.RuneStart(text[n]) {
		n--
	}
	return n
}

// fileHeader is a Content-Disposition. A long name is cut into sections (RFC 2231), which package mime cannot write.
func fileHeader(disposition, name string) string {
	name = OneLine(name)
	// Readers would decode what looks like an encoded word between quotes.
	if whole := mime.FormatMediaType(disposition, map[string]string{"filename": name}); len(whole) < 2*foldAt &&
		!strings.Contains(name, "=?") {
		return whole
	}
	header, charset := disposition, "utf-8''"
	for i := 0; name != ""; i++ {
		n := prefixLength(name, 18)
		header += fmt.Sprintf("; filename*%d*=%s%s",
			i, charset, strings.ReplaceAll(url.QueryEscape(name[:n]), "+", "%20"))
		name, charset = name[n:], ""
	}
	return header
}
