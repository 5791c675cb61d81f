package mimemsg

import (
	"bytes"
	"io"
	"mime"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"

	"github.com/mockmail/mockmail/internal/lazy"
)

// ToUTF8 converts text from a charset. Bytes that have no known charset and are
// not UTF-8 are read as Windows-1252, as mail programs read them.
func ToUTF8(data []byte, charset string) string {
	enc, err := htmlindex.Get(charset)
	if err != nil || enc == encoding.Replacement || strings.EqualFold(charset, "us-ascii") {
		if utf8.Valid(data) {
			return string(data)
		}
		enc = charmap.Windows1252
	}
	text, _ := enc.NewDecoder().Bytes(data) // decoders replace what they cannot read
	return string(text)
}

// DecodeText reads a header's value: encoded words (RFC 2047), or raw bytes.
func DecodeText(value string) string {
	value = ToUTF8([]byte(value), "")
	if !strings.Contains(value, "=?") {
		return value
	}
	decoder := mime.WordDecoder{CharsetReader: func(charset string, r io.Reader) (io.Reader, error) {
		data, err := io.ReadAll(r)
		charset, _, _ = strings.Cut(charset, "*") // RFC 2231 adds a language
		return bytes.NewBufferString(ToUTF8(data, charset)), err
	}}
	if decoded, err := decoder.DecodeHeader(value); err == nil {
		return strings.ToValidUTF8(decoded, "\uFFFD")
	}
	return value
}

var (
	extendedParam = lazy.Regexp(`(?i)(\b([a-z]+)\*(?:0\*)?="?)([a-z0-9_.:-]*)'`)
	sloppyParam   = lazy.Regexp(`;\s*([\w-]+)\s*=\s*(?:"([^"]*)"|([^;]*))`)
)

// mediaType reads a Content-Type or Content-Disposition. Package mime drops an
// RFC 2231 value in any charset but UTF-8, so such a value passes through it as
// bytes and is converted afterwards.
func mediaType(value string) (string, map[string]string) {
	charsets := map[string]string{}
	value = extendedParam().ReplaceAllStringFunc(value, func(match string) string {
		parts := extendedParam().FindStringSubmatch(match)
		charsets[strings.ToLower(parts[2])] = parts[3]
		return parts[1] + "utf-8'"
	})
	media, params, err := mime.ParseMediaType(value)
	if err != nil { // such as a file name with a space and no quotes, which mail programs forgive
		media, _, _ = strings.Cut(strings.ToLower(value), ";")
		media, params = strings.TrimSpace(media), map[string]string{}
		for _, p := range sloppyParam().FindAllStringSubmatch(value, -1) {
			params[strings.ToLower(p[1])] = strings.TrimSpace(p[2] + p[3])
		}
	}
	for name, charset := range charsets {
		params[name] = ToUTF8([]byte(params[name]), charset)
	}
	return media, params
}
