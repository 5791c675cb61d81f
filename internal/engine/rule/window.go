package rule

import (
	"bytes"
	"fmt"
	"time"

	"github.com/mockmail/mockmail/internal/base/schema"
	"github.com/mockmail/mockmail/internal/engine/clock"
)

// Moment is an end of a rule's window: a time, or a duration since the rule was set.
type Moment struct {
	at    clock.Instant
	after clock.Duration
}

func (m Moment) absolute() bool { return !m.at.Time().IsZero() }

func (m Moment) resolve(set time.Time) time.Time {
	if m.absolute() {
		return m.at.Time()
	}
	return set.Add(m.after.Std())
}

// MarshalText implements encoding.TextMarshaler.
func (m Moment) MarshalText() ([]byte, error) {
	if m.absolute() {
		return m.at.MarshalText()
	}
	return m.after.MarshalText()
}

// UnmarshalText implements encoding.TextUnmarshaler.
func (m *Moment) UnmarshalText(text []byte) error {
	if bytes.Count(text, []byte("-")) >= 2 { // it has a date
		return m.at.UnmarshalText(text)
	}
	if m.after.UnmarshalText(text) != nil {
		return fmt.Errorf("bad moment %q: write a duration such as 10m, or a time such as 2026-01-05T09:00:00Z", text)
	}
	return nil
}

// Pattern is the syntax of a moment, for schemas.
func (m Moment) Pattern() string { return m.after.Pattern() + "|" + m.at.Pattern() }

// momentAt writes t as a duration since start if it can.
func momentAt(t, start time.Time) *Moment {
	if after := t.Sub(start); after >= 0 && after <= clock.MaxDuration {
		return &Moment{after: clock.Duration(after)}
	}
	return &Moment{at: clock.InstantOf(earlier(t, clock.Latest))}
}

// CheckWindow refuses a window that ends before it starts.
func (c *Conditions) CheckWindow() error {
	if c.From == nil || c.Until == nil || c.From.absolute() != c.Until.absolute() {
		return nil
	}
	if !c.From.resolve(clock.Earliest).Before(c.Until.resolve(clock.Earliest)) {
		return schema.Blame("until", "until must be later than from")
	}
	return nil
}

// Dated reports a window that is written with a time.
func (c *Conditions) Dated() bool {
	return c.From != nil && c.From.absolute() || c.Until != nil && c.Until.absolute()
}

// WindowIfSet is when a rule that was set at a time can apply.
func (c *Conditions) WindowIfSet(set time.Time) Span {
	window := Span{From: set}
	if c.From != nil {
		window.From = c.From.resolve(set)
	}
	if c.Until != nil {
		window.Until = c.Until.resolve(set)
	}
	return window
}

// Span is a stretch of the clock that includes its start and not its end. A zero end is none.
type Span struct{ From, Until time.Time }

// Has reports whether t is in s.
func (s *Span) Has(t time.Time) bool {
	return !t.Before(s.From) && (s.Until.IsZero() || t.Before(s.Until))
}

// Empty reports that s has no instant.
func (s *Span) Empty() bool { return !s.Has(s.From) }

// Standing is where the clock is, seen from a rule or a phase.
type Standing string

// The standings.
const (
	Coming Standing = "coming"
	Active Standing = "active"
	Over   Standing = "over"
)

// Choices implements schema.Enum.
func (Standing) Choices() (string, []string) { return "standing", []string{"coming", "active", "over"} }

// StandingAt is that of s at a time. A span with no instant is always over.
func (s *Span) StandingAt(now time.Time) Standing {
	switch {
	case s.Has(now):
		return Active
	case now.Before(s.From) && !s.Empty():
		return Coming
	}
	return Over
}

// Within is what s and other have in common.
func (s *Span) Within(other Span) Span {
	common := Span{s.From, earlier(s.Until, other.Until)}
	if other.From.After(s.From) {
		common.From = other.From
	}
	return common
}

// edgeAfter is the first end of s that is later than now and that the clock can reach, or zero.
func (s *Span) edgeAfter(now time.Time) time.Time {
	for _, edge := range []time.Time{s.From, s.Until} {
		if edge.After(now) && !edge.After(clock.Latest) && !s.Empty() {
			return edge
		}
	}
	return time.Time{}
}

// earlier takes the zero time for never.
func earlier(a, b time.Time) time.Time {
	if a.IsZero() || !b.IsZero() && b.Before(a) {
		return b
	}
	return a
}
