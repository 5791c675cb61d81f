package wire

import (
	"bytes"
	"fmt"
	"regexp"
	"unicode/utf8"
)

var formField = regexp.MustCompile(`^[\w.%\[\]-]+=`)

// disguise says how a body that could not be read has been encoded, if its first bytes tell.
func disguise(data []byte) string {
	starts := func(prefixes ...string) bool {
		for _, prefix := range prefixes {
			if bytes.HasPrefix(data, []byte(prefix)) {
				return true
			}
		}
		return false
	}
	switch {
	case starts("\xEF\xBB\xBF"):
		return "starts with a UTF-8 byte-order mark (BOM), which JSON must not have"
	case starts("\xFF\xFE\x00\x00", "\x00\x00\xFE\xFF"):
		return "is UTF-32 with a byte-order mark (BOM), not UTF-8"
	case starts("\xFF\xFE", "\xFE\xFF"):
		return "is UTF-16 with a byte-order mark (BOM), not UTF-8"
	case starts("{\x00\x00\x00", "[\x00\x00\x00", "\x00\x00\x00{", "\x00\x00\x00["):
		return "is UTF-32, not UTF-8"
	case starts("{\x00", "[\x00", "\x00{", "\x00["):
		return "is UTF-16, not UTF-8"
	case starts("\x1F\x8B"):
		return "is compressed with gzip"
	case starts("\x78\x01", "\x78\x5E", "\x78\x9C", "\x78\xDA"):
		return "is compressed with deflate (zlib)"
	case starts("\x28\xB5\x2F\xFD"):
		return "is compressed with zstd"
	case starts(`"{`, `"[`):
		return "is an object or an array that has been encoded twice, into a string"
	case starts("eyJ", "eyA", "ewo", "ew0", "W3s", "Wwo", "Ww0"):
		return "is JSON in base64"
	case starts("%7B", "%7b", "%5B", "%5b"):
		return "is percent-encoded JSON"
	case starts("--"):
		return "is a multipart form, not JSON"
	case formField.Match(data[:min(len(data), 100)]):
		return "is a URL-encoded form, not JSON"
	}
	return ""
}

// notUTF8 names the first byte that belongs to no character, of which data must have one.
func notUTF8(data []byte) error {
	for at := 0; ; {
		r, size := utf8.DecodeRune(data[at:])
		if r == utf8.RuneError && size == 1 {
			return fmt.Errorf("the body is not UTF-8: byte %d is 0x%02X, as in another charset", at+1, data[at])
		}
		at += size
	}
}

// strayCharacter names the character at which a parser stopped, unless it is ASCII. The parser shows only its
// first byte, so a typographic quote reads as 'â'.
func strayCharacter(rest []byte) string {
	switch r, size := utf8.DecodeRune(rest); {
	case r == '\uFEFF':
		return "a byte-order mark (BOM)"
	case size > 1:
		return fmt.Sprintf("%#U", r)
	}
	return ""
}
