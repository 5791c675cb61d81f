package fault

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/base/wire"
	"github.com/mockmail/mockmail/internal/engine/rule"
	"github.com/mockmail/mockmail/internal/mail/address"
)

// Fault is a Spec at work, with its counters. The Spec never changes.
type Fault struct {
	Spec
	rule.State

	recipient address.Glob
	plan      func(*Fault, *Plan)
	meters    map[payer]*Meter
}

// Written implements rule.Armed.
func (f *Fault) Written() Spec { return f.Spec }

// Target is something that a fault could hit.
type Target struct {
	Vendor    string
	Account   string // the one that its credential names, if any
	Operation string
	Event     string
	Host      string
	Sends     bool // it asks for mail to be sent
	// Mails lists those that it is about. It is called only if a fault asks, since it may have to parse a body.
	Mails func() []rule.Mail
	// Deposits gathers what quotas hold for it.
	Deposits Deposits

	lower []rule.Mail
}

// About is Target.Mails for mails that are known already.
func About(mails ...rule.Mail) func() []rule.Mail { return func() []rule.Mail { return mails } }

func (t *Target) mails() []rule.Mail {
	if t.lower == nil && t.Mails != nil {
		mails := t.Mails()
		t.lower = make([]rule.Mail, len(mails))
		for i, m := range mails {
			if i > 0 && m.Subject == mails[i-1].Subject { // a long one that all share is copied once
				m.Subject = t.lower[i-1].Subject
			}
			t.lower[i] = m.Lower()
		}
	}
	return t.lower
}

// Set is the faults of one sandbox. It is not safe for concurrent use.
type Set struct{ rule.Roster[Spec, *Fault] }

// NewSet returns an empty set.
func NewSet(stage *rule.Stage) *Set {
	arm := func(line rule.Line[Spec]) *Fault {
		f := &Fault{Spec: line.Spec, recipient: address.NewGlob(line.Spec.Recipient), plan: line.Spec.planner()}
		line.Spec.Conditions = rule.Portable(line.Spec.Conditions, stage.First)
		f.Title = string(wire.JSON(line.Spec))
		return f
	}
	return &Set{rule.Roster[Spec, *Fault]{Stage: stage, Kind: rule.Fault, Make: arm, CheckRoom: checkRoom}}
}

func checkRoom(all, _ int) error {
	if all >= limits.Faults {
		return fmt.Errorf("a sandbox holds at most %d faults; delete some first", limits.Faults)
	}
	return nil
}

// First returns the first fault of the wanted sort that hits t, or nil.
// The faults after it neither see nor count t.
func (s *Set) First(t *Target, wanted func(*Spec) bool) *Fault {
	now := s.Stage.Clock.Now()
	for _, f := range s.All() {
		if wanted(&f.Spec) && f.hits(t, now) {
			return f
		}
	}
	return nil
}

func (f *Fault) coversMail(m *rule.Mail) bool { return f.recipient.Allows(m.To) && f.Covers(m) }

func (f *Fault) covers(t *Target, now time.Time) bool {
	switch {
	case !rule.Wider(f.Operation, t.Operation), !rule.Wider(f.Event, t.Event),
		f.Host != "" && !strings.EqualFold(f.Host, t.Host),
		!f.Serves(t.Vendor, t.Account, now),
		t.Account == "" && (f.Revoke || f.LimitsAccount()),
		!t.Sends && f.CountsMails():
		return false
	}
	return !f.namesMail() || slices.ContainsFunc(t.mails(), func(m rule.Mail) bool { return f.coversMail(&m) })
}

// hits counts t and decides whether it is the turn of f.
func (f *Fault) hits(t *Target, now time.Time) bool {
	if !f.covers(t, now) || !f.Turn() || f.RateLimit != nil && f.admit(t, now) {
		return false
	}
	f.Hit(1)
	return true
}
