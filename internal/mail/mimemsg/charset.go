package mimemsg

import (
	"bytes"
	"cmp"
	"io"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// unofficial are labels that Python, Java and Windows programs write, without their punctuation.
var unofficial = map[string]string{
	"big5tw": "big5", "cp950": "big5", "ms950": "big5", "xwindows950": "big5", "big5hkscs": "big5",
	"eucgb2312cn": "gbk", "euccn": "gbk", "cp936": "gbk", "ms936": "gbk",
	"cp932": "shift_jis", "shiftjis": "shift_jis", "eucjp": "euc-jp", "iso2022jp": "iso-2022-jp",
	"cp949": "euc-kr", "ms949": "euc-kr", "xwindows949": "euc-kr", "euckr": "euc-kr",
	"cp874": "windows-874", "tis620": "windows-874", "koi8r": "koi8-r", "koi8u": "koi8-u", "latin9": "iso-8859-15",
	"macroman": "macintosh", "maccyrillic": "x-mac-cyrillic",
	"utf8sig": "utf-8", "utf8mb4": "utf-8", "cp65001": "utf-8",
}

// unlabelled are the labels that name no charset. ASCII is often claimed for UTF-8.
var unlabelled = map[string]bool{
	"": true, "usascii": true, "ascii": true, "ansix341968": true, "unknown8bit": true, "xunknown": true,
}

func squashed(charset string) string {
	return strings.Map(func(r rune) rune {
		if strings.ContainsRune("-_. ", r) {
			return -1
		}
		return r
	}, strings.ToLower(charset))
}

// encodingOf reads a label as browsers and mail programs do, so ISO-8859-1 is Windows-1252. It is nil if unknown.
func encodingOf(charset string) encoding.Encoding {
	name := squashed(charset)
	switch name {
	case "utf16", "utf16be":
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case "utf16le":
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case "utf32", "utf32be":
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case "utf32le":
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case "hz", "hzgb2312":
		return simplifiedchinese.HZGB2312
	case "cp437", "ibm437":
		return charmap.CodePage437
	case "cp850", "ibm850":
		return charmap.CodePage850
	case "cp852", "ibm852":
		return charmap.CodePage852
	}
	for _, label := range []string{charset, unofficial[name], name, strings.Replace(name, "iso8859", "iso-8859-", 1)} {
		if enc, err := htmlindex.Get(label); err == nil && enc != encoding.Replacement {
			return enc
		}
	}
	return nil
}

// marked is the charset that data's own first bytes give away, or "".
func marked(data []byte, charset string) string {
	switch start := string(data[:min(4, len(data))]); {
	case strings.HasPrefix(start, "\uFEFF"):
		return "utf-8"
	case start == "\xff\xfe\x00\x00":
		return "utf-32le"
	case start == "\x00\x00\xfe\xff":
		return "utf-32be"
	case strings.HasPrefix(start, "\xfe\xff"):
		return "utf-16be"
	case strings.HasPrefix(start, "\xff\xfe"), strings.IndexByte(start, 0) == 1 && squashed(charset) == "utf16":
		return "utf-16le"
	}
	return ""
}

// ToUTF8 converts text from a charset. Bytes that have no known charset and are
// not UTF-8 are read as Windows-1252, as mail programs read them.
func ToUTF8(data []byte, charset string) string { return new(Flaws).toUTF8(data, charset, "") }

// toUTF8 is ToUTF8 that notes what is wrong with the charset of the named text.
func (fs *Flaws) toUTF8(data []byte, charset, what string) string {
	charset = cmp.Or(marked(data, charset), charset)
	name, enc, valid := squashed(charset), encodingOf(charset), utf8.Valid(data)
	guess := encoding.Encoding(charmap.Windows1252)
	if isISO2022(data) {
		guess = japanese.ISO2022JP
	} else if valid {
		guess = unicode.UTF8
	}
	switch {
	case name == "utf7" || name == "unicode11utf7":
		return fromUTF7(data)
	case unlabelled[name]:
		enc = guess
		if !isASCII(data) || isISO2022(data) {
			fs.note(Odd, "has %s that is not ASCII and names no other charset, so it is read as %v", what, enc)
		}
	case enc == nil:
		enc = guess
		fs.note(BadCharset, "has %s in the unknown charset %q, which is read as %v", what, charset, enc)
	case enc != unicode.UTF8 && valid && isSingleByte(enc) && !isASCII(data):
		fs.note(Odd, "has %s that looks like UTF-8 and is labelled %q, so it will be garbled", what, charset)
	}
	if enc == unicode.UTF8 && valid {
		return strings.TrimPrefix(string(data), "\uFEFF")
	}
	text := decode(data, enc)
	if strings.ContainsRune(text, utf8.RuneError) {
		fs.note(BadCharset, "has %s with bytes that are not %q", what, charset)
	}
	return strings.TrimPrefix(text, "\uFEFF")
}

// decode measures first, since a text can grow threefold, and a buffer that doubles would take twice that.
func decode(data []byte, enc encoding.Encoding) string {
	// decoders replace what they cannot read
	size, _ := io.Copy(io.Discard, enc.NewDecoder().Reader(bytes.NewReader(data)))
	var text strings.Builder
	text.Grow(int(size))
	_, _ = io.CopyBuffer(&text, enc.NewDecoder().Reader(bytes.NewReader(data)), make([]byte, 512))
	return text.String()
}

// isISO2022 reports Japanese in seven bits, which PHPMailer takes for ASCII and labels so.
func isISO2022(data []byte) bool { return bytes.Contains(data, []byte("\x1b$B")) && isASCII(data) }

func isSingleByte(enc encoding.Encoding) bool {
	_, is := enc.(*charmap.Charmap)
	return is
}

func isASCII(data []byte) bool {
	return !bytes.ContainsFunc(data, func(r rune) bool { return r >= utf8.RuneSelf })
}

// metaWithin leaves room for a long style sheet in front of a <meta>.
const metaWithin = 64 << 10

var (
	shiftedUTF7 = regexp.MustCompile(`\+[A-Za-z0-9+/]*-?`)
	metaCharset = regexp.MustCompile(`(?i)<meta\s[^>]*charset\s*=\s*["']?\s*([\w.:-]+)`)
)

// fromUTF7 is RFC 2152, which Exchange writes its notices in and x/text does not have.
func fromUTF7(data []byte) string {
	return shiftedUTF7.ReplaceAllStringFunc(ToUTF8(data, ""), func(run string) string {
		units, _, _ := fromBase64([]byte(run[1:]))
		return cmp.Or(ToUTF8(units[:len(units)&^1], "utf-16be"), "+")
	})
}

// CharsetOf is the charset of a document of a media type: the given label, or for HTML without one, that of its
// <meta>. A document that is UTF-8 has been saved anew since a template named its charset, and is taken as it is.
func CharsetOf(document []byte, media, label string) string {
	if media != "text/html" || !unlabelled[squashed(label)] {
		return label
	}
	named := metaCharset.FindSubmatch(document[:min(len(document), metaWithin)])
	switch {
	case named == nil:
		return label
	case utf8.Valid(document) && !isASCII(document), bytes.HasPrefix(bytes.ToLower(named[1]), []byte("utf")):
		return "utf-8" // the <meta> of UTF-16 could not have been read as ASCII
	}
	return string(named[1])
}
