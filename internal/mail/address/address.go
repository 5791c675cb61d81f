// Package address checks and takes apart envelope addresses.
//
// It follows the Mailbox rule of RFC 5321, with UTF-8 as RFC 6531 allows.
// net/mail does not serve here: it reads header syntax, and so passes display
// names, comments and padding that a vendor's address field refuses.
package address

import (
	"net/netip"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Length limits of RFC 5321, in bytes.
const (
	maxAddress = 254
	maxLocal   = 64
	maxLabel   = 63
)

// Split cuts an address at its last @. Without one, all of it is the local part.
func Split(addr string) (local, domain string) {
	at := strings.LastIndexByte(addr, '@')
	if at < 0 {
		return addr, ""
	}
	return addr[:at], addr[at+1:]
}

// Untagged removes a +tag from the local part.
func Untagged(addr string) string {
	plus, at := strings.IndexByte(addr, '+'), strings.LastIndexByte(addr, '@')
	if plus <= 0 || plus > at {
		return addr
	}
	return addr[:plus] + addr[at:]
}

// Valid reports whether mail could be sent to addr over the public Internet.
func Valid(addr string) bool {
	local, domain := Split(addr)
	return len(addr) <= maxAddress && validLocal(local) && (ValidDomain(domain) || validLiteral(domain))
}

// ValidASCII is Valid for a vendor that does not take internationalised addresses.
func ValidASCII(addr string) bool { return Valid(addr) && IsASCII(addr) }

// IsASCII reports whether s has no byte above 127.
func IsASCII(s string) bool {
	for i := range len(s) {
		if s[i] >= utf8.RuneSelf {
			return false
		}
	}
	return true
}

func validLocal(local string) bool {
	if local == "" || len(local) > maxLocal {
		return false
	}
	if len(local) > 2 && local[0] == '"' && local[len(local)-1] == '"' {
		return validQuoted(local[1 : len(local)-1])
	}
	previous := '.'
	for _, r := range local {
		if r == '.' && previous == '.' || r != '.' && !isAtomText(r) {
			return false
		}
		previous = r
	}
	return previous != '.'
}

func isAtomText(r rune) bool {
	return isAlphanumeric(r) || isWide(r) || strings.ContainsRune("!#$%&'*+-/=?^_`{|}~", r)
}

func isAlphanumeric(r rune) bool {
	return 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' || '0' <= r && r <= '9'
}

// isWide reports a visible character outside ASCII. Bytes that are not UTF-8 are none.
func isWide(r rune) bool {
	return r >= utf8.RuneSelf && r != utf8.RuneError && unicode.IsPrint(r)
}

func validQuoted(text string) bool {
	escaped := false
	for _, r := range text {
		if (r < ' ' || r > '~') && !isWide(r) || r == '"' && !escaped {
			return false
		}
		escaped = r == '\\' && !escaped
	}
	return !escaped
}

// ValidDomain reports whether domain is a name of at least two labels.
func ValidDomain(domain string) bool {
	dot := strings.LastIndexByte(domain, '.')
	if dot < 0 || len(domain) >= maxAddress {
		return false
	}
	if top := domain[dot+1:]; len(top) < 2 || strings.Trim(top, "0123456789") == "" {
		return false
	}
	for label := range strings.SplitSeq(domain, ".") {
		if label == "" || len(label) > maxLabel || label[0] == '-' || label[len(label)-1] == '-' {
			return false
		}
		for _, r := range label {
			if !isAlphanumeric(r) && r != '-' && (!isWide(r) || !unicode.In(r, unicode.L, unicode.M, unicode.N)) {
				return false
			}
		}
	}
	return true
}

func validLiteral(domain string) bool {
	if len(domain) < 2 || domain[0] != '[' || domain[len(domain)-1] != ']' {
		return false
	}
	text, v6 := strings.CutPrefix(domain[1:len(domain)-1], "IPv6:")
	ip, err := netip.ParseAddr(text)
	return err == nil && ip.Is6() == v6 && ip.Zone() == ""
}
