package callback

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/mockmail/mockmail/internal/engine/clock"
	"github.com/mockmail/mockmail/internal/engine/rule"
	"github.com/mockmail/mockmail/internal/engine/snapshot"
)

// Load fills an unused dispatcher, and leaves it paused. Adopt fits a call to its new sandbox, or refuses it.
func (d *Dispatcher) Load(in *snapshot.Source, adopt func(*Call) error) error {
	d.paused = true
	err := snapshot.GetLog(in, "callbacks", &d.Log, "--max-journal", func(v *saved) (*Callback, error) {
		if v.ID != d.Log.Added()+1 {
			return nil, errors.New("a callback is out of its order")
		}
		return load(v, adopt)
	})
	if err != nil {
		return err
	}
	queued := map[int]bool{}
	return snapshot.Each(in, "queue", func(w *waiting) (err error) {
		c, logged := d.Log.Nth(w.ID)
		if !logged && w.Evicted != nil {
			if c, err = load(w.Evicted, adopt); err != nil {
				return err
			}
		}
		if c == nil || c.ID != w.ID || c.State != Pending || queued[c.ID] || w.Aside && w.Timer == nil {
			return errors.New("it has a callback that is not pending")
		}
		queued[c.ID] = true
		return d.requeue(c, w)
	})
}

func load(v *saved, adopt func(*Call) error) (*Callback, error) {
	c := &Callback{
		ID: v.ID, At: v.At, State: v.State, Attempts: v.Attempts, Fault: v.Fault, Resent: v.Resent,
		Behind: v.Behind, due: v.Due,
		Call: Call{
			Vendor: v.Vendor, MessageID: v.MessageID, Account: v.Account,
			Mail: rule.Mail{From: v.From, To: v.To, Subject: v.Subject}, Tells: v.Tells, Step: v.Step, Stream: v.Stream,
			Event: v.Event, URL: v.URL, Header: v.Header, Signature: v.Signature, Body: v.Body,
		},
	}
	_, states := c.State.Choices()
	if !slices.Contains(states, string(c.State)) || len(c.Attempts) > len(backOff())+1 || c.Header == nil ||
		!json.Valid(c.Body) || v.Forged && c.Header.Get(c.Signature) == "" {
		return nil, fmt.Errorf("callback %d is not whole", c.ID)
	}
	if c.URL != "" || c.State == Pending {
		if err := CheckURL(c.URL); err != nil {
			return nil, err
		}
	}
	if err := adopt(&c.Call); err != nil {
		return nil, err
	}
	c.intact = c.Header
	if v.Forged {
		c.forge()
	}
	return c, nil
}

func (d *Dispatcher) requeue(c *Callback, w *waiting) error {
	if !d.takeRoom(c) {
		return fmt.Errorf("%w: its queue of callbacks does not fit; raise --max-messages or --max-memory",
			snapshot.ErrTooLarge)
	}
	if w.Aside {
		d.aside[c] = struct{}{}
		if w.Overtaken {
			d.overtook[c.lane()] = c
		}
		return d.clock.Resume(&c.timer, w.Timer, clock.Func(func() { d.letGo(c) }))
	}
	l := d.laneOf(c)
	l.queue, l.last = append(l.queue, c), w.LaneLast
	return d.clock.Resume(&c.timer, w.Timer, clock.Func(func() { d.pump(l) }))
}
