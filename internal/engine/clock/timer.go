package clock

import (
	"container/heap"
	"math"
	"time"
)

// Job is what a timer does when it is due.
type Job interface{ Fire() }

// Func makes a Job of a function.
type Func func()

// Fire calls f.
func (f Func) Fire() { f() }

// Timer is one appointment. The zero value is idle, so a timer can be a field
// of the thing it drives and cost no allocation.
type Timer struct {
	due  int64
	slot int // place in the heap plus one; zero when idle
	job  Job
}

// Due is when the timer fires, or last fired.
func (t *Timer) Due() time.Time { return time.Unix(0, t.due).UTC() }

// Active reports whether the timer is waiting to fire.
func (t *Timer) Active() bool { return t.slot != 0 }

// Schedule makes t run job at the given time, in place of whatever it was set to.
// A time in the past fires at the next RunDue, stamped with that time.
func (c *Clock) Schedule(t *Timer, at time.Time, job Job) {
	c.Stop(t)
	c.serial++
	due := int64(math.MaxInt64)
	if !at.After(Latest) {
		due = at.UnixNano()
	}
	c.push(t, due, c.serial, job)
}

func (c *Clock) push(t *Timer, due int64, serial uint64, job Job) {
	c.timers = append(c.timers, entry{due, serial, t})
	t.due, t.job, t.slot = due, job, len(c.timers)
	heap.Fix(&c.timers, t.slot-1) // as Push would, which would allocate the entry
}

// Stop cancels t. An idle timer is left alone.
func (c *Clock) Stop(t *Timer) {
	if t.Active() {
		heap.Remove(&c.timers, t.slot-1)
	}
}

// entry has its own copy of what orders it, so that comparing two does not reach into their timers.
type entry struct {
	due    int64
	serial uint64
	timer  *Timer
}

type timerHeap []entry

func (h timerHeap) Len() int { return len(h) }

func (h timerHeap) Less(i, j int) bool {
	if h[i].due != h[j].due {
		return h[i].due < h[j].due
	}
	return h[i].serial < h[j].serial
}

func (h timerHeap) Swap(i, j int) {
	h[i], h[j] = h[j], h[i]
	h[i].timer.slot, h[j].timer.slot = i+1, j+1
}

func (h *timerHeap) Push(x any) { *h = append(*h, x.(entry)) }

func (h *timerHeap) Pop() any {
	last := len(*h) - 1
	t := (*h)[last].timer
	(*h)[last], *h = entry{}, (*h)[:last]
	t.slot = 0
	return t
}
