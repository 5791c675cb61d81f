package rule

import (
	"slices"
	"time"

	"github.com/mockmail/mockmail/internal/engine/clock"
)

// Stage is what all rules of one sandbox go by.
type Stage struct {
	Clock  *clock.Clock
	Seed   int64
	First  map[string]string // the name of each vendor's first account
	Phases Phases
	// Watch hears of a fault or a conditional mailbox when it is set, with no hits, and then of its hits.
	Watch func(r *State, hits int)
}

// Portable is c with FirstAccount in place of that account's name, so that it fits any sandbox.
func Portable(c Conditions, first map[string]string) Conditions {
	if c.Account != "" && c.Account == first[c.Vendor] {
		c.Account = FirstAccount
	}
	return c
}

// Phase is a stretch of an incident.
type Phase struct {
	Name string
	Span
}

// Phases follow one another without a gap.
type Phases []Phase

// Named returns the phase with a name, or nil.
func (list Phases) Named(name string) *Phase {
	return list.find(func(p Phase) bool { return p.Name == name })
}

// At returns the phase that t is in, or nil.
func (list Phases) At(t time.Time) *Phase {
	return list.find(func(p Phase) bool { return p.Has(t) })
}

func (list Phases) find(is func(Phase) bool) *Phase {
	if i := slices.IndexFunc(list, is); i >= 0 {
		return &list[i]
	}
	return nil
}

// NextEdge is when a phase or one of the windows next starts or ends, or other if that comes first.
// The zero time is never.
func (s *Stage) NextEdge(other time.Time, windows ...[]Span) time.Time {
	now := s.Clock.Now()
	for _, p := range s.Phases {
		other = earlier(other, p.edgeAfter(now))
	}
	for _, window := range slices.Concat(windows...) {
		other = earlier(other, window.edgeAfter(now))
	}
	return other
}
