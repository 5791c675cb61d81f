package address

import (
	"net/mail"
	"regexp"
	"strings"
	"testing"
	"unicode/utf8"
)

var examples = map[string]bool{
	"a@example.com": true, "a.b+c/d@x-y.example.org": true, `"a b@c"@example.com`: true, "用戶@例子.example": true,
	"a@[192.0.2.1]": true, "a@[IPv6:2001:db8::1]": true,
	"": false, "a": false, "a@localhost": false, ".a@example.com": false,
	"a..b@example.com": false, "a@example.com.": false,
	"a@192.0.2.1": false, "a@[2001:db8::1]": false, "a b@example.com": false,
	"a@example.com\r\n": false, `"a"b"@example.com`: false,
	"a\u00a0@example.com": false, "caf\xe9@example.com": false, "A <a@example.com>": false, "a@ex_ample.com": false,
}

func TestValid(t *testing.T) {
	for addr, want := range examples {
		if Valid(addr) != want {
			t.Errorf("Valid(%q) is not %v", addr, want)
		}
	}
}

func FuzzAValidAddressCanStandInAHeader(f *testing.F) {
	for addr := range examples {
		f.Add(addr)
	}
	f.Fuzz(func(t *testing.T, addr string) {
		// net/mail wants an IPv6 literal without the tag that RFC 5321 requires.
		if _, err := mail.ParseAddress(strings.Replace(addr, "@[IPv6:", "@[", 1)); Valid(addr) &&
			(err != nil || strings.ContainsAny(addr, "\r\n\x00")) {
			t.Fatalf("%q is valid, but: %v", addr, err)
		}
	})
}

func FuzzAGlobMatchesLikeItsRegularExpression(f *testing.F) {
	f.Add("*@?x*.com", "A@éxample.com")
	f.Add("a*a*b", "aaaa")
	f.Fuzz(func(t *testing.T, glob, addr string) {
		if !utf8.ValidString(glob) || !utf8.ValidString(addr) {
			return
		}
		pattern := strings.NewReplacer(`\*`, ".*", `\?`, ".").Replace(regexp.QuoteMeta(strings.ToLower(glob)))
		re, err := regexp.Compile("(?s)^" + pattern + "$")
		if err == nil && !strings.Contains(glob, `\`) &&
			re.MatchString(strings.ToLower(addr)) != Compile(glob).Match(addr) {
			t.Fatalf("%q and %q", glob, addr)
		}
	})
}
