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

// Suspects are the attempts that receivers were handling when a request came that waits for callbacks.
// That request may be a receiver's own, and would then wait for itself. Nothing tells it from others but time.
type Suspects struct {
	posts   []*post
	arrived time.Time
	nested  bool
}

const (
	// nestedPatience is for an attempt that another request is waiting for already, as most callers' are.
	// It is below the timeouts of common HTTP clients.
	nestedPatience = 3 * time.Second
	// leastPatience is for a receiver that is known to call.
	leastPatience = 250 * time.Millisecond
	// A receiver that answers within callerAnswersIn of being left behind was most likely the caller.
	callerAnswersIn = 500 * time.Millisecond
)

// Suspects lists those of a request that came at a real time.
func (d *Dispatcher) Suspects(arrived time.Time, nested bool) Suspects {
	s := Suspects{arrived: arrived, nested: nested}
	for p := range d.posting {
		if p.began.Before(arrived) {
			s.posts = append(s.posts, p)
		}
	}
	return s
}

// unanswered drops the suspects that have cleared themselves.
func (d *Dispatcher) unanswered(s Suspects) []*post {
	return slices.DeleteFunc(slices.Clone(s.posts), func(p *post) bool {
		_, open := d.posting[p]
		return !open
	})
}

// Patience is the real time at which to stop waiting for a batch, as things stand. It is zero if no suspect is left.
// That is shortly before a suspect would time out, or sooner where it is the likely caller and all else is done.
func (d *Dispatcher) Patience(s Suspects, b Batch) (ends time.Time) {
	suspects, progress := d.unanswered(s), false
	if len(suspects) == 0 {
		return ends
	}
	for p := range d.posting {
		progress = progress || b.has(p.Callback) && !slices.Contains(suspects, p)
	}
	for _, p := range suspects {
		own := p.deadline.Add(-d.client.timeout / 5)
		switch {
		case progress:
		case d.callers[p.URL] || !p.leftBehind.IsZero():
			own = s.arrived
		case s.nested:
			own = p.began.Add(min(nestedPatience, d.client.timeout/2))
		}
		if ends.IsZero() || own.Before(ends) {
			ends = own
		}
	}
	return s.arrived.Add(max(leastPatience, ends.Sub(s.arrived)))
}

// GiveUp reports that a request returns before its batch is finished, and counts what is pending of it.
// Each suspect gets its time anew, once, since it may have spent it in that request.
func (d *Dispatcher) GiveUp(s Suspects, b Batch) (pending int) {
	for l := range d.busy {
		for _, c := range l.queue {
			if b.has(c) {
				pending++
			}
		}
	}
	suspects, now := d.unanswered(s), time.Now()
	for _, p := range suspects {
		if p.leftBehind.IsZero() && p.timeout.Stop() {
			p.leftBehind, p.deadline = now, now.Add(d.client.timeout)
			p.timeout.Reset(d.client.timeout)
		}
	}
	p := slices.MinFunc(suspects, func(a, b *post) int { return a.ID - b.ID })
	d.report(p.Callback, stillPending.Found("a request that waits for callbacks returned with %d pending: "+
		"%s had not answered the %s callback, and may have made that request itself", pending, p.URL, p.Event))
	return pending
}

// learn spares a receiver that calls the wait at its next callback.
func (d *Dispatcher) learn(p *post, a Attempt, answered time.Time) {
	if a.Status != 0 && !p.leftBehind.IsZero() && answered.Sub(p.leftBehind) < callerAnswersIn {
		d.callers[p.URL] = true
	}
}
