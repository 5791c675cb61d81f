package wire

import (
	"regexp"
	"strings"
	"time"
)

// rfc3339 is the RFC's grammar. Go's parser also takes an hour of one digit, a decimal comma and an offset of 24:60.
var rfc3339 = regexp.MustCompile(`^\d{4}-\d\d-\d\d[Tt]\d\d:\d\d:\d\d(\.\d+)?([Zz]|[+-]([01]\d|2[0-3]):[0-5]\d)$`)

// ParseTime reads exactly the times of RFC 3339. A leap second, which can only end a month, is the second after it.
func ParseTime(text string) (t time.Time, ok bool) {
	if !rfc3339.MatchString(text) {
		return t, false
	}
	text = strings.ToUpper(text)
	const seconds = len("2006-01-02T15:04:")
	if rest, leap := strings.CutPrefix(text[seconds:], "60"); leap {
		t, ok = ParseTime(text[:seconds] + "59" + rest)
		t = t.Add(time.Second)
		return t, ok && t.UTC().Format("02 15:04") == "01 00:00"
	}
	t, err := time.Parse(time.RFC3339, text)
	return t, err == nil
}
