package sandbox

import (
	"cmp"

	"github.com/mockmail/mockmail/internal/clock"
	"github.com/mockmail/mockmail/internal/history"
	"github.com/mockmail/mockmail/internal/ids"
	"github.com/mockmail/mockmail/internal/scenario"
)

const defaultHistoryPeriod = 7 * clock.Day

// apply puts a scenario in force and keeps the state. Its start and seed take
// effect only while the world is blank: later they would turn time back or
// repeat ids, so they wait for the next reset.
func (w *World) apply(s *scenario.Scenario) {
	previous := w.scenario.Swap(s)
	if w.blank() {
		if start := s.Clock.Start; start != nil {
			w.Clock.Set(start.Time())
		}
		w.seed, w.streams = w.box.seedFor(s), map[string]ids.Stream{}
		w.Faults.Seed, w.Began = w.seed, w.Clock.Now()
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

// fill stages the histories that this world has not had yet. Each mail takes the
// vendor's ordinary path at a time in the past, and so lives its ordinary life.
func (w *World) fill(histories []scenario.History) {
	w.staging = true
	defer func() { w.staging = false }()
	var staged []scenario.History
	for _, h := range histories {
		if w.filled[h] {
			continue
		}
		vendor := w.box.registry.vendor(h.Vendor)
		for mail := range history.Invent(w.IDs("history"), h.Count, cmp.Or(h.Over.Std(), defaultHistoryPeriod), w.Clock.Now()) {
			w.Clock.At(mail.At, func() { vendor.Backfill(w, h.Account, mail) })
			w.Clock.RunDue()
		}
		staged = append(staged, h)
	}
	for _, h := range staged {
		w.filled[h] = true
	}
	if staged != nil {
		w.Messages.Sort()
	}
}
