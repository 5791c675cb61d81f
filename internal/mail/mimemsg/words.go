package mimemsg

import (
	"bytes"
	"regexp"
	"strings"
	"unicode/utf8"
)

var encodedWord = regexp.MustCompile(`=\?([^?*\s]+)(?:\*[^?\s]*)?\?([BbQq])\?(.*?)\?=`) // RFC 2231 adds a language

// DecodeText reads a header's value: encoded words (RFC 2047), or raw bytes.
func DecodeText(value string) string { return new(Flaws).decodeText(value, "", "") }

// decodeText reads the named text. Raw bytes that are not UTF-8 are in the given charset.
// Package mime leaves an unpadded word encoded, and garbles a character that is split between two words.
func (fs *Flaws) decodeText(value, charset, what string) string {
	if raw := []byte(value); !utf8.Valid(raw) {
		fs.note(BadCharset, "has %s in raw bytes that are not UTF-8", what)
		value = ToUTF8(raw, charset)
	} else if isISO2022(raw) {
		value = fs.toUTF8(raw, "", what)
	}
	if !strings.Contains(value, "=?") {
		return value
	}
	var out strings.Builder
	var run []byte // of words that follow each other in one charset
	charset, done, split := "", 0, false
	flush := func() {
		// In UTF-16, each word can have a byte-order mark.
		out.WriteString(strings.ReplaceAll(fs.toUTF8(run, charset, what), "\uFEFF", ""))
		run = nil
	}
	for _, at := range encodedWord.FindAllStringSubmatchIndex(value, -1) {
		between, label := value[done:at[0]], value[at[2]:at[3]]
		if done > 0 && strings.Trim(between, " \t") == "" {
			between = ""
		}
		if between != "" || !strings.EqualFold(label, charset) {
			flush()
		}
		out.WriteString(between)
		word := fs.decodeWord(value[at[4]], []byte(value[at[6]:at[7]]), what)
		if split && run != nil {
			fs.note(Odd, "has %s with a character that is split between two encoded words", what)
		}
		split = strings.HasSuffix(ToUTF8(word, label), "\uFFFD")
		run, charset, done = append(run, word...), label, at[1]
	}
	flush()
	return out.String() + value[done:]
}

func (fs *Flaws) decodeWord(encoding byte, text []byte, what string) []byte {
	var data, stray []byte
	var unpadded, damaged bool
	if encoding == 'B' || encoding == 'b' {
		data, unpadded, damaged = fromBase64(text)
	} else {
		data, stray = appendUnescaped(nil, bytes.ReplaceAll(text, []byte("_"), []byte(" ")))
	}
	if unpadded || damaged || stray != nil {
		fs.note(Odd, "has %s with an encoded word that is wrongly padded or escaped: %.80q", what, text)
	}
	return data
}
