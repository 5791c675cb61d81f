package fault

import (
	"fmt"
	"time"

	"github.com/mockmail/mockmail/internal/base/schema"
	"github.com/mockmail/mockmail/internal/engine/clock"
)

// Moment is an end of a fault's window: a time, or a duration since the fault was set.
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
	if m.at.UnmarshalText(text) != nil && m.after.UnmarshalText(text) != nil {
		return fmt.Errorf("bad moment %q: write a duration such as 10m, or a time such as 2026-01-05T09:00:00Z", text)
	}
	return nil
}

func (s *Spec) checkWindow() error {
	if s.From == nil || s.Until == nil || s.From.absolute() != s.Until.absolute() {
		return nil
	}
	if !s.From.resolve(clock.Earliest).Before(s.Until.resolve(clock.Earliest)) {
		return schema.Blame("until", "until must be later than from")
	}
	return nil
}

// open reports whether now is in the window, which includes its start and not its end.
func (f *Fault) open(now time.Time) bool {
	return (f.From == nil || !now.Before(f.From.resolve(f.SetAt))) &&
		(f.Until == nil || now.Before(f.Until.resolve(f.SetAt)))
}
