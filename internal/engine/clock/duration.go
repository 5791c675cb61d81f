package clock

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// Day is the unit "d".
const Day = 24 * time.Hour

// MaxDuration is the longest duration that can be written: 50 years.
const MaxDuration = 18250 * Day

const (
	amount          = `[0-9]+(?:\.[0-9]+)?`
	belowDays       = `(?:` + amount + `(?:ns|us|ms|s|m|h))`
	durationPattern = `^(?:0|(` + amount + `)d(` + belowDays + `*)|(` + belowDays + `+))$`
)

var durationSyntax = regexp.MustCompile(durationPattern)

// Duration is a time.Duration that is written as text and knows days: "1d12h".
type Duration time.Duration

// ParseDuration reads a duration that is neither negative nor over MaxDuration.
func ParseDuration(s string) (time.Duration, error) {
	parts := durationSyntax.FindStringSubmatch(s)
	if parts == nil {
		return 0, fmt.Errorf("bad duration %q: write a number and a unit (ms, s, m, h or d), such as 30s or 1d12h", s)
	}
	var days float64
	var rest time.Duration
	var err error
	if parts[1] != "" {
		days, err = strconv.ParseFloat(parts[1], 64)
	}
	short := parts[2] + parts[3]
	if err == nil && short != "" {
		rest, err = time.ParseDuration(short)
	}
	if err != nil || days*float64(Day)+float64(rest) > float64(MaxDuration) {
		return 0, fmt.Errorf("bad duration %q: the longest is %s", s, Duration(MaxDuration))
	}
	return time.Duration(days*float64(Day)) + rest, nil
}

// Std is d as the standard library's type.
func (d Duration) Std() time.Duration { return time.Duration(d) }

// String writes d in a form that ParseDuration reads, without empty units.
func (d Duration) String() string {
	days, rest := d.Std()/Day, d.Std()%Day
	s := strings.Replace(rest.String(), "µ", "u", 1)
	if strings.HasSuffix(s, "m0s") {
		s = strings.TrimSuffix(s, "0s")
	}
	if strings.HasSuffix(s, "h0m") {
		s = strings.TrimSuffix(s, "0m")
	}
	switch {
	case days == 0:
		return s
	case rest == 0:
		return fmt.Sprintf("%dd", int64(days))
	}
	return fmt.Sprintf("%dd%s", int64(days), s)
}

// MarshalText implements encoding.TextMarshaler.
func (d Duration) MarshalText() ([]byte, error) { return []byte(d.String()), nil }

// UnmarshalText implements encoding.TextUnmarshaler.
func (d *Duration) UnmarshalText(text []byte) error {
	v, err := ParseDuration(string(text))
	*d = Duration(v)
	return err
}

// Pattern is the syntax of a duration, for schemas.
func (Duration) Pattern() string { return durationPattern }
