package callback

import (
	"slices"
	"time"
)

// Batch is the attempts that somebody waits for: those of a run of callbacks that are due by a time.
type Batch struct {
	After, Through int // callback ids
	By             time.Time
}

func (b Batch) has(c *Callback) bool {
	return b.After < c.ID && c.ID <= b.Through && !c.timer.Active() && !c.due.After(b.By)
}

// Busy reports whether any attempt is under way or waiting for its turn.
func (d *Dispatcher) Busy() bool { return len(d.busy) > 0 }

// Unfinished reports whether the batch has an attempt that is under way or waiting for its turn.
func (d *Dispatcher) Unfinished(b Batch) bool {
	for l := range d.busy {
		if slices.ContainsFunc(l.queue, b.has) {
			return true
		}
	}
	return false
}

// Open is the requests that receivers were handling at some moment, each with its callback's count of attempts.
type Open map[*Callback]int

// Open lists those of this moment.
func (d *Dispatcher) Open() Open {
	open := make(Open, len(d.posting))
	for c := range d.posting {
		open[c] = len(c.Attempts)
	}
	return open
}

// StuckBehind reports that one of the open requests is still unanswered, and
// that nothing else of the batch is on the wire.
func (d *Dispatcher) StuckBehind(open Open, b Batch) (stuck bool) {
	for c := range d.posting {
		if attempts, was := open[c]; was && attempts == len(c.Attempts) {
			stuck = true
		} else if b.has(c) {
			return false
		}
	}
	return stuck
}
