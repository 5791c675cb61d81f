package sandbox

import (
	"cmp"

	"github.com/mockmail/mockmail/internal/base/ids"
	"github.com/mockmail/mockmail/internal/engine/clock"
	"github.com/mockmail/mockmail/internal/engine/scenario"
)

const defaultHistoryPeriod = 7 * clock.Day

// apply puts a scenario in force and keeps the state. A new start or seed takes
// effect only while the world is blank: later they would turn time back or
// repeat ids, so they wait for the next reset.
func (w *World) apply(s *scenario.Scenario) {
	previous := w.scenario.Swap(s)
	if w.blank() {
		if start := s.Clock.Start; start != nil && (previous == nil || previous.Clock.Start == nil || !start.Time().Equal(previous.Clock.Start.Time())) {
			w.setBlankClock(start.Time())
		}
		if seed := w.box.seedFor(s); previous == nil || seed != w.seed {
			w.seed, w.Faults.Seed, w.streams = seed, seed, map[string]ids.Stream{}
		}
	}
	if s.Clock.Frozen != nil && (previous == nil || w.blank() || !samePace(previous.Clock, s.Clock)) {
		w.Clock.SetPace(s.Clock.Pace())
	}
	w.forgetAlarm()
	w.Faults.Script(s.Faults)
	w.fill(s.History)
}

func samePace(a, b scenario.Clock) bool {
	aFrozen, aSpeed := a.Pace()
	bFrozen, bSpeed := b.Pace()
	return aFrozen == bFrozen && aSpeed == bSpeed
}

// blank reports that nothing in the world depends on the clock's reading.
func (w *World) blank() bool { return w.Messages.Len() == 0 && w.Clock.Pending() == 0 }

// fill tops each account up to the history that the scenario asks for. Each mail
// takes the vendor's ordinary path at a time in the past, and so lives its ordinary life.
func (w *World) fill(histories []scenario.History) {
	w.staging = true
	defer func() { w.staging = false }()
	wanted := map[scenario.History]int{}
	for _, h := range histories {
		account := scenario.History{Vendor: h.Vendor, Account: h.Account}
		wanted[account] += h.Count
		missing := wanted[account] - w.filled[account]
		if missing <= 0 {
			continue
		}
		w.filled[account] += missing
		vendor := w.box.registry.vendor(h.Vendor)
		for mail := range inventHistory(w.IDs("history"), missing, cmp.Or(h.Over.Std(), defaultHistoryPeriod), w.Clock.Now()) {
			if w.ctx.Err() != nil {
				break
			}
			w.Messages.ExpectPast()
			w.Clock.At(mail.At, func() { vendor.Backfill(w, h.Account, mail) })
			w.Clock.RunDue()
		}
	}
	w.Messages.Sort()
}
