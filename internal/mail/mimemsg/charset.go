package mimemsg

import (
	"bytes"
	"cmp"
	"io"
	"mime"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
)

// unofficial are labels that Python and Windows programs write, and no registry has.
var unofficial = map[string]string{
	"big5-tw": "big5", "cp950": "big5", "eucgb2312-cn": "gbk", "cp936": "gbk", "cp932": "shift_jis",
	"cp949": "euc-kr", "cp874": "windows-874", "latin-1": "latin1",
}

var dosCodePages = map[string]encoding.Encoding{
	"cp437": charmap.CodePage437, "ibm437": charmap.CodePage437,
	"cp850": charmap.CodePage850, "ibm850": charmap.CodePage850,
}

func encodingOf(charset string) encoding.Encoding {
	dashed := strings.ReplaceAll(strings.ToLower(charset), "_", "-")
	if dashed == "" || dashed == "us-ascii" { // which is often claimed for UTF-8
		return nil
	}
	for _, label := range []string{charset, cmp.Or(unofficial[dashed], dashed)} {
		if enc, err := htmlindex.Get(label); err == nil && enc != encoding.Replacement {
			return enc
		}
	}
	return dosCodePages[dashed]
}

// ToUTF8 converts text from a charset. Bytes that have no known charset and are
// not UTF-8 are read as Windows-1252, as mail programs read them.
func ToUTF8(data []byte, charset string) string {
	enc := encodingOf(charset)
	if enc == nil && utf8.Valid(data) {
		return string(data)
	} else if enc == nil {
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
	extendedParam = regexp.MustCompile(`(?i)(\b([a-z]+)\*(?:0\*)?="?)([a-z0-9_.:-]*)'`)
	sloppyParam   = regexp.MustCompile(`;\s*([\w*-]+)\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^;"]*))`)
	comment       = regexp.MustCompile(`\([^()]*\)`)
)

// mediaType reads a Content-Type or Content-Disposition. Package mime drops an
// RFC 2231 value in any charset but UTF-8, so such a value passes through it as
// bytes and is converted afterwards.
func mediaType(value string) (string, map[string]string) {
	charsets := map[string]string{}
	value = extendedParam.ReplaceAllStringFunc(value, func(match string) string {
		parts := extendedParam.FindStringSubmatch(match)
		charsets[strings.ToLower(parts[2])] = parts[3]
		return parts[1] + "utf-8'"
	})
	media, params, err := mime.ParseMediaType(value)
	if err != nil {
		media, _, _ = strings.Cut(value, ";")
		media = token(media)
		_, params, _ = mime.ParseMediaType("a/b" + requoted(value))
	}
	for name, charset := range charsets {
		if text, found := params[name]; found {
			params[name] = ToUTF8([]byte(text), charset)
		}
	}
	return media, params
}

// requoted mends the parameters that mail programs forgive: spaces or
// parentheses without quotes, and a name given twice.
func requoted(value string) string {
	var mended strings.Builder
	seen := map[string]bool{}
	for _, p := range sloppyParam.FindAllStringSubmatch(value, -1) {
		if name := strings.ToLower(p[1]); !seen[name] {
			seen[name] = true
			mended.WriteString("; " + name + `="` + p[2] + strings.ReplaceAll(strings.TrimSpace(p[3]), `\`, `\\`) + `"`)
		}
	}
	return mended.String()
}

// token is a header's one word, without the comments that RFC 2045 allows around it.
func token(value string) string {
	return strings.ToLower(strings.TrimSpace(comment.ReplaceAllString(value, "")))
}
