package callback

import (
	"slices"
	"time"

	"github.com/mockmail/mockmail/internal/engine/clock"
)

// backOff is the pause after each failed attempt: eight attempts in about four hours.
func backOff() []time.Duration {
	return []time.Duration{
		5 * time.Second, 30 * time.Second, 2 * time.Minute,
		10 * time.Minute, 30 * time.Minute, time.Hour, 2 * time.Hour,
	}
}

type laneKey struct{ message, stream string }

func (c *Callback) lane() laneKey { return laneKey{c.MessageID, c.Stream} }

// lane is a sequence of callbacks of which one is attempted at a time.
type lane struct {
	queue []*Callback
	last  time.Time // the stamp of its latest attempt
}

func (d *Dispatcher) laneOf(c *Callback) *lane {
	l := d.lanes[c.lane()]
	if l == nil {
		l = &lane{}
		d.lanes[c.lane()] = l
	}
	return l
}

func (d *Dispatcher) enqueue(c *Callback) {
	l := d.laneOf(c)
	c.due, l.queue = d.clock.Now(), append(l.queue, c)
	d.pump(l)
}

// pump starts the lane's next attempt. A callback that waits for a retry keeps
// back the later ones to its URL, and no others.
func (d *Dispatcher) pump(l *lane) {
	if _, busy := d.busy[l]; busy || d.paused {
		return
	}
	var blocked []string
	for _, c := range l.queue {
		if c.timer.Active() {
			blocked = append(blocked, c.URL)
		} else if !slices.Contains(blocked, c.URL) {
			d.start(l, c)
			return
		}
	}
}

func (d *Dispatcher) start(l *lane, c *Callback) {
	if l.last.After(c.due) {
		c.due = l.last
	}
	d.busy[l], l.last = struct{}{}, c.due
	if !c.Hold.postpone(func() { d.host.Try(func() { d.offer(c) }) }) {
		d.offer(c)
	}
}

func (d *Dispatcher) finish(c *Callback, r result) {
	l, attempt := d.lanes[c.lane()], r.Attempt
	delete(d.busy, l)
	attempt.At = c.due
	c.Attempts = append(c.Attempts, attempt)
	switch pauses := backOff(); {
	case attempt.Acknowledged():
		c.State = Delivered
	case attempt.refused:
		c.State = Refused
	case len(c.Attempts) > len(pauses):
		c.State = Failed
	default:
		c.due = c.due.Add(pauses[len(c.Attempts)-1])
		d.clock.Schedule(&c.timer, c.due, clock.Func(func() { d.pump(l) }))
	}
	if c.State != Pending {
		d.dismiss(c)
		l.queue = slices.DeleteFunc(l.queue, func(q *Callback) bool { return q == c })
		if len(l.queue) == 0 {
			delete(d.lanes, c.lane())
		}
	}
	d.pump(l)
	d.host.CallbackChanged(c)
	if slices.IndexFunc(c.Attempts, c.wentWrong) == len(c.Attempts)-1 { // only the first is reported
		d.clock.At(attempt.At, func() { d.report(c, explain(c, r)) })
	}
	if attempt.Acknowledged() && c.Forged() {
		f := forgeryAccepted.Found("%s answered a wrongly signed %s callback with %d", c.URL, c.Event, attempt.Status)
		d.clock.At(attempt.At, func() { d.report(c, f) })
	}
}
