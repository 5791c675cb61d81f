package fault

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/mockmail/mockmail/internal/base/ids"
	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/engine/clock"
	"github.com/mockmail/mockmail/internal/mail/address"
)

// Fault is a Spec at work, with its counters. The Spec never changes.
type Fault struct {
	Spec
	ID       string
	SetAt    time.Time
	Scripted bool // it came from the scenario
	Seen     int  // how many it could have hit
	Hits     int

	recipient address.Pattern
	chance    ids.Stream
	meter     Meter
}

// Target is something that a fault could hit.
type Target struct {
	Vendor    string
	Operation string
	Event     string
	Host      string
	// Recipients is called only if a fault asks, since it may have to parse a body.
	Recipients func() []string
}

// To is Target.Recipients for addresses that are known already.
func To(addresses ...string) func() []string { return func() []string { return addresses } }

// Set is the faults of one sandbox. It is not safe for concurrent use.
type Set struct {
	Clock  *clock.Clock
	Seed   int64
	Watch  func(*Fault) // hears of each fault when it is set, and at each of its hits
	faults []*Fault
	added  int
}

// All lists the faults in the order in which they are tried.
func (s *Set) All() []*Fault { return s.faults }

// Add sets a fault at run time.
func (s *Set) Add(spec Spec) (*Fault, error) {
	if len(s.faults) >= limits.Faults {
		return nil, fmt.Errorf("a sandbox holds at most %d faults; delete some first", limits.Faults)
	}
	s.faults = append(s.faults, s.arm([]Spec{spec}, false)...)
	return s.faults[len(s.faults)-1], nil
}

// Script replaces the scenario's faults, and keeps those added at run time.
func (s *Set) Script(specs []Spec) {
	kept := slices.DeleteFunc(s.faults, func(f *Fault) bool { return f.Scripted })
	s.faults = append(s.arm(specs, true), kept...)
}

func (s *Set) arm(specs []Spec, scripted bool) []*Fault {
	faults := make([]*Fault, len(specs))
	for i, spec := range specs {
		s.added++
		id := strconv.Itoa(s.added)
		faults[i] = &Fault{
			Spec: spec, ID: id, SetAt: s.Clock.Now(), Scripted: scripted,
			recipient: address.Compile(spec.Recipient), chance: ids.New(s.Seed, "fault "+id),
		}
		s.Watch(faults[i])
	}
	return faults
}

// Remove deletes one fault, and reports whether it was there.
func (s *Set) Remove(id string) bool {
	before := len(s.faults)
	s.faults = slices.DeleteFunc(s.faults, func(f *Fault) bool { return f.ID == id })
	return len(s.faults) < before
}

// Clear deletes every fault.
func (s *Set) Clear() { s.faults = nil }

// First returns the first fault of the wanted sort that hits t, or nil.
// The faults after it neither see nor count t.
func (s *Set) First(t Target, wanted func(*Spec) bool) *Fault {
	for _, f := range s.faults {
		if wanted(&f.Spec) && s.hits(f, &t, s.Clock.Now()) {
			return f
		}
	}
	return nil
}

func (f *Fault) covers(t *Target) bool {
	return (f.Vendor == "" || f.Vendor == t.Vendor) &&
		(f.Operation == "" || f.Operation == t.Operation) &&
		(f.Event == "" || f.Event == t.Event) &&
		(f.Host == "" || strings.EqualFold(f.Host, t.Host)) &&
		(f.Recipient == "" || t.Recipients != nil && slices.ContainsFunc(t.Recipients(), f.recipient.Match))
}

// hits counts t and decides whether it is the turn of f.
func (s *Set) hits(f *Fault, t *Target, now time.Time) bool {
	if !f.open(now) || !f.covers(t) {
		return false
	}
	f.Seen++
	turn := f.Seen - f.Skip
	switch {
	case turn <= 0,
		f.Times != nil && f.Hits >= *f.Times,
		f.Every != nil && turn%*f.Every != 0,
		f.Probability != nil && f.chance.Rand.Float64() >= *f.Probability,
		f.RateLimit != nil && f.meter.Admit(*f.RateLimit, now):
		return false
	}
	f.Hits++
	s.Watch(f)
	return true
}
