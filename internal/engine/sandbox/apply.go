package sandbox

import (
	"cmp"
	"slices"
	"time"

	"github.com/mockmail/mockmail/internal/base/ids"
	"github.com/mockmail/mockmail/internal/engine/clock"
	"github.com/mockmail/mockmail/internal/engine/scenario"
)

const defaultHistoryPeriod = 7 * clock.Day

// apply puts a scenario in force and keeps the state. A new start or seed takes
// effect only while the world is blank: later they would turn time back or
// repeat ids, so they wait for the next reset.
func (tx *Tx) apply(s *scenario.Scenario) {
	previous, startOver := tx.scenario.Swap(s), false
	if previous == nil {
		tx.Clock.Set(tx.Clock.Now().Truncate(time.Millisecond)) // so that any client can hold the reading exactly
		tx.Began = tx.Clock.Now()
	}
	if tx.blank() {
		if s.Clock.Start != nil && (previous == nil || !sameStart(previous.Clock, s.Clock)) {
			tx.setBlankClock(s.Clock.Start.Time())
			tx.Stage.Phases, startOver = nil, true
		}
		if seed := tx.box.seedFor(s); previous == nil || seed != tx.Seed() {
			tx.Stage.Seed, tx.streams = seed, map[string]ids.Stream{}
		}
	}
	if s.Clock.Frozen != nil && (previous == nil || tx.blank() || !samePace(previous.Clock, s.Clock)) {
		tx.Clock.SetPace(s.Clock.Pace())
	}
	tx.forgetAlarm()
	tx.Stage.First, tx.Stage.Phases = s.First, s.PhasesFrom(tx.startOf(s.Phases))
	earlier := cmp.Or(previous, new(scenario.Scenario))
	tx.Faults.Script(earlier.Faults(), s.Faults(), startOver)
	tx.Mailboxes.Script(earlier.Mailboxes(), s.Mailboxes(), startOver)
	if !tx.Faults.HasOverlay() && !tx.Mailboxes.HasOverlay() { // one that is in force goes on counting
		tx.setOverlay()
	}
	tx.fill(s.History)
}

// startOf is when phases start. If one of them is in force already, they are that incident, edited.
func (tx *Tx) startOf(phases []scenario.Phase) time.Time {
	running := tx.Stage.Phases
	if slices.ContainsFunc(phases, func(p scenario.Phase) bool { return running.Named(p.Name) != nil }) {
		return running[0].From
	}
	return tx.Clock.Now()
}

func sameStart(a, b scenario.Clock) bool {
	return a.Start != nil && b.Start != nil && a.Start.Time().Equal(b.Start.Time())
}

func samePace(a, b scenario.Clock) bool {
	aFrozen, aSpeed := a.Pace()
	bFrozen, bSpeed := b.Pace()
	return aFrozen == bFrozen && aSpeed == bSpeed
}

// blank reports that nothing in the world depends on the clock's reading.
func (tx *Tx) blank() bool { return tx.Messages.Len() == 0 && tx.Clock.Pending() == 0 }

// fill tops each account up to the history that the scenario asks for. Each mail
// takes the vendor's ordinary path at a time in the past, and so lives its ordinary life.
func (tx *Tx) fill(histories []scenario.History) {
	tx.staging = true
	defer func() { tx.staging = false }()
	wanted := map[scenario.History]int{}
	for _, h := range histories {
		account := scenario.History{Vendor: h.Vendor, Account: h.Account}
		wanted[account] += h.Count
		missing := wanted[account] - tx.filled[account]
		if missing <= 0 {
			continue
		}
		tx.filled[account] += missing
		vendor := tx.box.registry.vendor(h.Vendor)
		period := cmp.Or(h.Over.Std(), defaultHistoryPeriod)
		for mail := range inventHistory(tx.IDs("history"), missing, period, tx.Clock.Now()) {
			if tx.Ended() {
				break
			}
			tx.Messages.ExpectPast()
			tx.Clock.At(mail.At, func() { vendor.Backfill(tx, h.Account, mail) })
			tx.Clock.RunDue()
			tx.breathe()
		}
	}
	tx.Messages.Sort()
}
