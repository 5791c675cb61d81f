package callback

import (
	"maps"
	"slices"
)

// Pause is for a dispatcher that has not been used yet. One that has been loaded is paused too.
func (d *Dispatcher) Pause() { d.paused = true }

// Resume starts the attempts that are due. A paused dispatcher makes none before this.
func (d *Dispatcher) Resume() {
	d.paused = false
	for _, l := range d.lanesByAge() {
		d.pump(l)
	}
}

func (d *Dispatcher) lanesByAge() []*lane {
	return slices.SortedFunc(maps.Values(d.lanes), func(a, b *lane) int { return a.queue[0].ID - b.queue[0].ID })
}

// Withheld counts the callbacks that are due, and wait for Resume.
func (d *Dispatcher) Withheld() (n int) {
	if !d.paused {
		return 0
	}
	for _, l := range d.lanes {
		for _, c := range l.queue {
			if !c.timer.Active() {
				n++
			}
		}
	}
	return n
}
