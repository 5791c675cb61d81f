package sandbox

import (
	"cmp"
	"errors"
	"slices"

	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/engine/scenario"
)

// ErrNoRoom is a sandbox, or a scenario, for which nothing can be evicted.
var ErrNoRoom = errors.New("--max-memory has no room for this sandbox and its scenario; delete some, or raise it")

// weightOf is about what a sandbox takes before it keeps any data.
func weightOf(s *scenario.Scenario) int {
	weight := 24 * limits.KiB
	for _, layer := range s.Layers {
		weight += limits.ScenarioFactor * len(layer.Source)
	}
	return weight
}

// hold changes the sandbox's part of the budget.
func (s *Sandbox) hold(weight int) error {
	if !s.registry.Memory.Hold(weight - s.weight) {
		return ErrNoRoom
	}
	s.weight = weight
	return nil
}

// evict takes the oldest data of the largest worlds until the budget is kept. The caller may hold the lock of own.
// It waits for no other lock: if the largest world is busy, whoever is in it comes here on leaving.
func (r *Registry) evict(own *World) {
	if r.Memory.Excess() == 0 {
		return
	}
	type sized struct {
		*World
		bytes int
	}
	var worlds []sized
	for w := range r.worlds.Range {
		worlds = append(worlds, sized{w.(*World), w.(*World).tx.Shelf.Bytes()})
	}
	slices.SortFunc(worlds, func(a, b sized) int { return cmp.Compare(b.bytes, a.bytes) })

	// The largest are all cut down to one level, which is found by taking in one world after the other.
	level, above, n := 0, -r.Memory.Excess(), 0
	for n < len(worlds) && worlds[n].bytes > level {
		above, n = above+worlds[n].bytes, n+1
		level = max(0, above/n)
	}
	for _, w := range worlds[:n] {
		if w.World == own {
			w.shedTo(level)
		} else if w.tryLock() {
			w.shedTo(level)
			w.unlock()
		}
	}
}

func (w *World) shedTo(level int) {
	if tx := w.tx; tx.Shelf.Shed(tx.Shelf.Bytes() - level) {
		tx.touch()
	}
}
