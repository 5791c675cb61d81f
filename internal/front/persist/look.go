package persist

import (
	"time"

	"github.com/mockmail/mockmail/internal/engine/sandbox"
)

// A running clock moves while its sandbox is idle, and no save follows it. So before anybody is shown a reading
// that is far ahead of the folder's, that reading is written down.

// Looking comes before a request that may show a sandbox's clock.
func (s *Store) Looking(id string) {
	if e := s.entry(id); e != nil {
		s.keepClocks([]*entry{e}, s.clockLag())
	}
}

// LookingAtAll comes before a request that may show the clock of any sandbox.
func (s *Store) LookingAtAll() { s.keepClocks(s.all(), s.clockLag()) }

// clockLag is how old the folder's reading may be. It is over the time between saves, which do for a busy sandbox.
func (s *Store) clockLag() time.Duration { return s.config.Every * 4 / 3 }

// behind is nil unless the folder's reading of a running clock is older than lag.
func (e *entry) behind(lag time.Duration) *keptClock {
	if kept := e.clock.Load(); kept != nil && time.Since(kept.at) >= lag {
		return kept
	}
	return nil
}

// KeepClock writes a reading of a sandbox's clock down if the folder's is too old. It is the registry's ShowsClock.
func (s *Store) KeepClock(id string, now time.Time) {
	if e := s.entry(id); e != nil {
		if kept := e.behind(s.clockLag()); kept != nil {
			s.keep([]sighting{{e, kept, now}})
		}
	}
}

func (s *Store) keepClocks(entries []*entry, lag time.Duration) {
	var seen []sighting
	for _, e := range entries {
		if kept := e.behind(lag); kept != nil && !e.box.Deleted() {
			e.box.Peek().Glance(func(tx *sandbox.Tx) { seen = append(seen, sighting{e, kept, tx.Clock.Now()}) })
		}
	}
	s.keep(seen)
}

// sighting is a clock that is ahead of what the folder has.
type sighting struct {
	entry *entry
	kept  *keptClock
	now   time.Time
}

func (s *Store) keep(seen []sighting) {
	if seen == nil || !s.active.Load() {
		return
	}
	at, readings := time.Now(), make([]reading, len(seen))
	for i, one := range seen {
		readings[i] = reading{ID: one.entry.box.ID, Saved: one.kept.saved, Now: one.now}
	}
	s.trouble.note(clocksName, s.clocks.write(readings))
	for _, one := range seen {
		one.entry.clock.CompareAndSwap(one.kept, &keptClock{one.kept.saved, at}) // unless a save has come between
	}
}

func (s *Store) retryClocks() {
	if s.trouble.has(clocksName) {
		s.trouble.note(clocksName, s.clocks.write(nil))
	}
}
