package clock

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"sync"
	"time"
)

// Instant is a time that a clock can show, written as in RFC 3339, as a YAML timestamp or as a date.
// Without a zone it is in UTC.
type Instant struct{ at time.Time }

// InstantOf makes an Instant of a clock's reading.
func InstantOf(t time.Time) Instant { return Instant{t.UTC()} }

// Time is the instant, in UTC.
func (i Instant) Time() time.Time { return i.at }

// MarshalText implements encoding.TextMarshaler.
func (i Instant) MarshalText() ([]byte, error) { return i.at.MarshalText() }

// UnmarshalText implements encoding.TextUnmarshaler.
func (i *Instant) UnmarshalText(text []byte) error {
	t, err := parseTime(string(text))
	if err != nil {
		return fmt.Errorf("bad time %q: %w", text, err)
	}
	if t.Before(Earliest) || t.After(Latest) {
		return fmt.Errorf("bad time %q: the clock runs from %d to %d", text, Earliest.Year(), Latest.Year())
	}
	i.at = t.UTC()
	return nil
}

// Pattern is the syntax of an instant, for schemas.
func (Instant) Pattern() string {
	return timePattern(`0?[1-9]|1[0-2]`, `0?[1-9]|[12][0-9]|3[01]`, `[01]?[0-9]|2[0-3]`, `[0-5][0-9]`)
}

// timePattern is YAML's timestamp, with the zones "UTC" and "+0100" of Ruby's Time#to_s. yaml.v3 reads only
// some of its forms, and not those of PyYAML and Psych.
func timePattern(month, day, hour, minute string) string {
	return fmt.Sprintf(`^([0-9]{4})-(%[1]s)-(%[2]s)(?:(?:[Tt]|[ \t]+)(%[3]s):(%[4]s):(%[4]s)(?:[.,]([0-9]*))?`+
		`(?:[ \t]*(?:[Zz]|UTC|([-+])(%[3]s)(?::?(%[4]s))?))?)?$`, month, day, hour, minute)
}

// timeSyntax takes any digits, so that an error can name the number that is out of range.
var timeSyntax = sync.OnceValue(func() *regexp.Regexp {
	const short = `[0-9]{1,2}`
	return regexp.MustCompile(timePattern(short, short, short, `[0-9]{2}`))
})

// parseTime rewrites text as RFC 3339, and leaves the calendar to package time.
// That lets an offset such as +02:60 pass, and scenario files of version 1 that have one must keep opening.
func parseTime(text string) (time.Time, error) {
	p := timeSyntax().FindStringSubmatch(text)
	if p == nil {
		return time.Time{}, errors.New("write it as 2026-01-05T09:00:00Z")
	}
	t, err := time.Parse(time.RFC3339, fmt.Sprintf("%s-%02s-%02sT%02s:%02s:%02s.%s0%s%02s:%02s",
		p[1], p[2], p[3], p[4], p[5], p[6], p[7], cmp.Or(p[8], "+"), p[9], p[10]))
	var bad *time.ParseError
	if errors.As(err, &bad) {
		return t, errors.New(strings.NewReplacer(": ", "its ", " out of", " is out of").Replace(bad.Message))
	}
	return t, err
}
