package rule

import (
	"cmp"
	"math/rand"
	"strconv"
	"time"

	"github.com/mockmail/mockmail/internal/base/ids"
	"github.com/mockmail/mockmail/internal/mail/address"
)

// Kind is a sort of rule.
type Kind string

// The kinds. Each names a stream of the seed, and so cannot change.
const (
	Fault   Kind = "fault"
	Mailbox Kind = "mailbox"
)

// State is a rule at work in one sandbox.
type State struct {
	Kind     Kind
	ID       string
	Title    string // for people. A rule without one is not watched.
	Phase    string
	SetAt    time.Time // for a rule of a phase, when that starts
	Scripted bool      // it came from the scenario
	Place    Place     // where, if so
	Window   Span
	Seen     int // how many it could have hit
	Hits     int

	stage           *Stage
	when            *Conditions
	number          int
	sender, subject address.Glob
	line            int // its place among the scenario's, if it is Scripted
	chance          ids.Stream
	seed            int64 // of chance
}

// Own lets a type that embeds the state hand it out.
func (r *State) Own() *State { return r }

// place works out the window anew.
func (r *State) place() {
	var during Span
	if phase := r.stage.Phases.Named(r.Phase); phase != nil {
		r.SetAt, during = phase.From, phase.Span
	}
	r.Window = during.Within(r.when.WindowIfSet(r.SetAt))
}

// UsedUp reports that the rule has hit as many times as it may.
func (r *State) UsedUp() bool { return r.when.Times != nil && r.Hits >= *r.when.Times }

// Standing is over once the window has closed or the hits are used up.
func (r *State) Standing() Standing {
	if r.UsedUp() {
		return Over
	}
	return r.Window.StandingAt(r.stage.Clock.Now())
}

// Serves reports whether the rule is open for an account now. The account is empty if it is not known.
func (r *State) Serves(vendor, account string, now time.Time) bool {
	c := r.when
	return Wider(c.Vendor, vendor) &&
		(Wider(c.Account, account) || c.Account == FirstAccount && account == r.stage.First[vendor]) &&
		r.Window.Has(now)
}

// Covers reports whether the sender and the subject of a mail in lower case are the rule's.
func (r *State) Covers(m *Mail) bool { return r.subject.Allows(m.Subject) && r.sender.Allows(m.From) }

// Turn counts something that the rule covers, and reports whether it is one to hit.
func (r *State) Turn() bool {
	c := r.when
	r.Seen++
	turn := r.Seen - c.Skip
	switch {
	case turn <= 0, r.UsedUp(), c.Every != nil && turn%*c.Every != 0:
		return false
	}
	return c.Probability == nil || r.Chance().Float64() < *c.Probability
}

// Hit counts hits.
func (r *State) Hit(n int) {
	r.Hits += n
	if r.Title != "" {
		r.stage.Watch(r, n)
	}
}

func (r *State) sequence() int { return cmp.Or(r.when.Sequence, r.number) }

// Chance is the rule's own stream of the seed, so that no other rule shifts its draws.
func (r *State) Chance() *rand.Rand {
	if r.chance.Faker == nil || r.seed != r.stage.Seed {
		r.seed = r.stage.Seed
		r.chance = ids.New(r.seed, string(r.Kind)+" "+strconv.Itoa(r.sequence()))
	}
	return r.chance.Rand
}

// Replay is the conditions that make the rule do the same in a scenario that starts at a time.
// Outside its phase, it needs that one's window as its own.
func (r *State) Replay(start time.Time, inPhase, draws bool) Conditions {
	c := Portable(*r.when, r.stage.First)
	if draws || c.Probability != nil {
		c.Sequence = r.sequence()
	}
	if inPhase || r.Phase == "" && r.SetAt.Equal(start) {
		return c
	}
	c.From, c.Until = nil, nil
	if r.Window.From.After(start) {
		c.From = momentAt(r.Window.From, start)
	}
	if r.Window.Empty() {
		c.From, c.Until = nil, new(Moment)
	} else if !r.Window.Until.IsZero() {
		c.Until = momentAt(r.Window.Until, start)
	}
	return c
}
