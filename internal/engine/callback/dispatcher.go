package callback

import (
	"context"
	"strconv"
	"sync"

	"github.com/mockmail/mockmail/internal/base/budget"
	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/base/ring"
	"github.com/mockmail/mockmail/internal/engine/clock"
	"github.com/mockmail/mockmail/internal/engine/fault"
	"github.com/mockmail/mockmail/internal/engine/journal"
)

// Host is the sandbox around a Dispatcher.
type Host interface {
	// Try runs f under the sandbox's lock, and survives a panic in it.
	Try(f func())
	Report(vendor string, f *journal.Finding)
	// CallbackChanged hears of each attempt, and of a callback that gets none.
	CallbackChanged(c *Callback)
}

// Dispatcher is the callbacks of one sandbox. Its methods need the sandbox's
// lock, except where they say otherwise.
type Dispatcher struct {
	Log ring.Log[*Callback]

	ctx    context.Context
	host   Host
	clock  *clock.Clock
	faults *fault.Set
	client *Client
	room   ring.Bound // what is left of the queue
	memory *budget.Budget
	held   int // of that, by the queue

	lanes    map[laneKey]*lane
	overtook map[laneKey]*Callback  // reordered ones, waiting to be overtaken
	aside    map[*Callback]struct{} // those, and the late ones
	outlets  map[string]*outlet     // by URL
	busy     map[*lane]struct{}
	posting  map[*post]struct{}
	callers  map[string]bool // URLs whose receivers wait for callbacks while they handle one
	workers  sync.WaitGroup
	paused   bool
}

// Room is what a dispatcher may keep.
type Room struct {
	limits.Limits
	Shelf  *ring.Shelf    // for the log
	Budget *budget.Budget // for the queue, from which nothing is evicted
}

// NewDispatcher returns a dispatcher that stops for good when ctx ends.
func NewDispatcher(
	ctx context.Context, host Host, c *clock.Clock, faults *fault.Set, client *Client, r Room,
) *Dispatcher {
	return &Dispatcher{
		Log: ring.Log[*Callback]{Bound: r.JournalBound(r.Shelf)},
		ctx: ctx, host: host, clock: c, faults: faults, client: client.own(),
		room: ring.Bound{Items: 4 * r.Messages, Bytes: r.MessageBytes}, memory: r.Budget,
		lanes: map[laneKey]*lane{}, overtook: map[laneKey]*Callback{}, aside: map[*Callback]struct{}{},
		outlets: map[string]*outlet{}, busy: map[*lane]struct{}{}, posting: map[*post]struct{}{},
		callers: map[string]bool{},
	}
}

// Send records a callback and delivers it, as far as the faults let it.
func (d *Dispatcher) Send(call Call) {
	c := d.record(call)
	if c.URL == "" {
		d.end(c, Recorded)
		return
	}
	target := &fault.Target{Vendor: c.Vendor, Account: c.Account, Event: c.Event, Mails: fault.About(c.Mail)}
	f := d.faults.First(target, func(s *fault.Spec) bool {
		return s.Callback != "" && s.Callback != fault.Early &&
			(s.Callback != fault.BadSignature || c.Signature != "") &&
			(s.Callback != fault.Reorder || d.overtook[c.lane()] == nil)
	})
	if f == nil {
		d.deliver(c)
		return
	}
	c.Fault = f.ID
	switch f.Callback {
	case fault.Lost:
		d.end(c, Dropped)
	case fault.Duplicate:
		twin := d.record(call)
		twin.Fault = f.ID
		d.deliver(c)
		d.deliver(twin)
	case fault.BadSignature:
		c.forge()
		d.deliver(c)
	default:
		d.holdBack(c, f)
	}
}

// Resend delivers an earlier callback again as a new one, past any fault.
func (d *Dispatcher) Resend(earlier *Callback) *Callback {
	c := d.record(earlier.Call)
	c.Header, c.intact = earlier.intact, earlier.intact
	c.Resent, c.Stream = true, "resent as "+strconv.Itoa(c.ID) // behind nobody's retries
	d.deliver(c)
	return c
}

const (
	entryOverhead = 1100
	laneOverhead  = 300
)

// queuedSize counts c apart from the log, which it can outlive.
func (c *Callback) queuedSize() int { return entryOverhead + laneOverhead + len(c.Body) }

func (d *Dispatcher) record(call Call) *Callback {
	c := &Callback{Call: call, ID: d.Log.Added() + 1, At: d.clock.Now(), State: Pending, intact: call.Header}
	d.Log.Add(c, entryOverhead+len(c.Body))
	return c
}

func (d *Dispatcher) end(c *Callback, state State) {
	c.State = state
	d.host.CallbackChanged(c)
}

// admit takes a place in the queue for c, or refuses it.
func (d *Dispatcher) admit(c *Callback) bool {
	admitted := d.takeRoom(c)
	if !admitted {
		d.report(c,
			queueFull.Found("the %s callback to %s was not sent: the queue of callbacks is full", c.Event, c.URL))
		d.end(c, Refused)
	}
	return admitted
}

func (d *Dispatcher) takeRoom(c *Callback) bool {
	if d.room.Items == 0 || d.room.Bytes < len(c.Body) || !d.memory.Hold(c.queuedSize()) {
		return false
	}
	d.room.Items--
	d.room.Bytes -= len(c.Body)
	d.held += c.queuedSize()
	return true
}

// dismiss undoes admit.
func (d *Dispatcher) dismiss(c *Callback) {
	d.room.Items++
	d.room.Bytes += len(c.Body)
	d.held -= c.queuedSize()
	d.memory.Release(c.queuedSize())
}

// Abandon gives back the memory of what is still queued, once Wait has returned.
func (d *Dispatcher) Abandon() {
	d.memory.Release(d.held)
	d.held, d.room = 0, ring.Bound{}
}

func (d *Dispatcher) deliver(c *Callback) {
	if !d.admit(c) {
		return
	}
	d.enqueue(c)
	if overtaken := d.overtook[c.lane()]; overtaken != nil {
		d.letGo(overtaken)
	}
}

// holdBack keeps a late or reordered callback out of its lane, so that others pass it.
func (d *Dispatcher) holdBack(c *Callback, f *fault.Fault) {
	if !d.admit(c) {
		return
	}
	if f.Callback == fault.Reorder {
		d.overtook[c.lane()] = c
	}
	d.aside[c] = struct{}{}
	d.clock.Schedule(&c.timer, c.At.Add(f.CallbackWait()), clock.Func(func() { d.letGo(c) }))
}

func (d *Dispatcher) letGo(c *Callback) {
	if d.overtook[c.lane()] == c {
		delete(d.overtook, c.lane())
	}
	delete(d.aside, c)
	d.clock.Stop(&c.timer)
	for _, ahead := range d.laneOf(c).queue {
		if place := max(ahead.ID, ahead.Behind); place > max(c.ID, c.Behind) {
			c.Behind = place
		}
	}
	d.enqueue(c)
}

// forge changes the signature's first character, and keeps its form.
func (c *Callback) forge() {
	signature, first := c.Header.Get(c.Signature), "0"
	if signature[0] == '0' {
		first = "1"
	}
	c.Header = c.Header.Clone()
	c.Header.Set(c.Signature, first+signature[1:])
}

// Wait returns when no request is on the wire. Call it without the lock, after the context has ended.
func (d *Dispatcher) Wait() {
	d.workers.Wait()
	d.client.transport.CloseIdleConnections()
}
