// Package clock is simulated time with timers: real, faster, frozen or moved by hand.
//
// A Clock is a plain data structure. It starts no goroutine and takes no lock;
// its owner serialises access and decides when to Sync and RunDue. While a
// timer fires, Now is the time that timer was due, so one long jump leaves the
// same history as many short ones.
package clock

import (
	"container/heap"
	"math"
	"time"
)

// The span that a clock can show. It keeps every reading, plus the longest
// duration a scenario may name, within int64 nanoseconds.
var (
	Earliest = time.Date(1971, 1, 1, 0, 0, 0, 0, time.UTC)
	Latest   = time.Date(2200, 1, 1, 0, 0, 0, 0, time.UTC)
)

// MaxSpeed is the most simulated seconds that one real second can be worth.
const MaxSpeed = 1e6

// Clock is a reading and the timers that wait for it.
type Clock struct {
	now    int64 // the reading, in Unix nanoseconds; it moves only when told to
	base   int64 // the reading at anchor
	anchor time.Time
	speed  float64
	frozen bool
	timers timerHeap
	serial uint64

	// OnPanic receives what a timer's job panicked with. The other timers still fire.
	OnPanic func(recovered any)
}

// New returns a clock that reads start.
func New(start time.Time, frozen bool, speed float64) *Clock {
	c := &Clock{frozen: frozen, speed: speed}
	c.Set(start)
	return c
}

// Now is the reading as of the last Sync, in UTC.
func (c *Clock) Now() time.Time { return time.Unix(0, c.now).UTC() }

// Frozen reports whether real time leaves the reading alone.
func (c *Clock) Frozen() bool { return c.frozen }

// Speed is how many simulated seconds pass in a real one, unless frozen.
func (c *Clock) Speed() float64 { return c.speed }

// Sync brings the reading up to date with real time.
func (c *Clock) Sync() {
	if c.frozen {
		return
	}
	passed := min(float64(time.Since(c.anchor))*c.speed, float64(Latest.UnixNano()-c.base))
	c.now = max(c.now, c.base+int64(passed))
}

// Set moves the reading to t. It fires nothing.
func (c *Clock) Set(t time.Time) {
	c.now = min(t.UnixNano(), Latest.UnixNano())
	c.base, c.anchor = c.now, time.Now()
}

// SetPace changes how the reading follows real time from here on.
func (c *Clock) SetPace(frozen bool, speed float64) {
	c.frozen, c.speed = frozen, speed
	c.Set(c.Now())
}

// Real is how long d takes in real time: d over the speed, and nothing when frozen.
func (c *Clock) Real(d time.Duration) time.Duration {
	if c.frozen {
		return 0
	}
	return time.Duration(min(float64(d)/c.speed, math.MaxInt64/2))
}

// At runs f with the reading held at t, which lets a past event be staged.
func (c *Clock) At(t time.Time, f func()) {
	defer func(now int64) { c.now = now }(c.now)
	c.now = t.UnixNano()
	f()
}

// Next is when the earliest timer is due.
func (c *Clock) Next() (time.Time, bool) {
	if len(c.timers) == 0 {
		return time.Time{}, false
	}
	return c.timers[0].timer.Due(), true
}

// Pending counts the timers that have not fired.
func (c *Clock) Pending() int { return len(c.timers) }

// RunDue fires every timer that is due, earliest first and in the order of
// scheduling among equals. It reports whether there was one.
func (c *Clock) RunDue() (fired bool) {
	for len(c.timers) > 0 && c.timers[0].due <= c.now {
		c.fire(heap.Pop(&c.timers).(*Timer))
		fired = true
	}
	return fired
}

func (c *Clock) fire(t *Timer) {
	defer func(now int64) {
		c.now = now
		if c.OnPanic != nil {
			if r := recover(); r != nil {
				c.OnPanic(r)
			}
		}
	}(c.now)
	c.now = t.due
	t.job.Fire()
}

// Clear drops every timer.
func (c *Clock) Clear() {
	for _, e := range c.timers {
		e.timer.slot = 0
	}
	c.timers = nil
}
