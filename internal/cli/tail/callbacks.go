package tail

import (
	"cmp"
	"slices"

	"github.com/mockmail/mockmail/internal/cli/view"
	"github.com/mockmail/mockmail/internal/engine/callback"
)

const pending = string(callback.Pending)

// callbacks follows the list of callbacks, in which only the pending ones can change.
type callbacks struct {
	last int
	open map[int]progress // by id
}

// listedCallback is a callback with its place in the order of leaving.
type listedCallback struct {
	view.Callback
	Behind int `json:"behind"`
}

// inOrderOfLeaving compares callbacks whose attempts have the same time on the clock.
func inOrderOfLeaving(a, b item[listedCallback]) int {
	x, y := a.value, b.value
	return cmp.Or(max(x.ID, x.Behind)-max(y.ID, y.Behind), x.Behind-y.Behind, x.ID-y.ID)
}

// progress is what has been printed of a pending callback.
type progress struct {
	attempts  int
	announced bool
}

func (c *callbacks) news(r round) (events []event, err error) {
	oldest := c.last
	for id := range c.open {
		oldest = min(oldest, id)
	}
	p, err := backTo[listedCallback](r.get, "/callbacks?", oldest)
	if err != nil {
		return nil, err
	}
	if p.added() < c.last {
		return nil, errReset
	}
	open, unseen := map[int]progress{}, p.added()-c.last
	slices.SortFunc(p.Items, inOrderOfLeaving)
	for _, entry := range p.Items {
		id := entry.value.ID
		before, wasOpen := c.open[id]
		if id > c.last {
			unseen--
		} else if !wasOpen {
			continue
		}
		more := callbackEvents(entry, before)
		events = append(events, more...)
		if entry.value.State == pending {
			open[id] = progress{len(entry.value.Attempts), before.announced || more != nil}
		}
		delete(c.open, id)
	}
	unseen += len(c.open) // these were evicted before their end was seen
	c.last, c.open = p.added(), open
	return append(missed("callback", unseen), events...), nil
}

// callbackEvents has one for each new attempt. Without any, it has one if the callback has ended or is put off.
func callbackEvents(entry item[listedCallback], before progress) (events []event) {
	now := entry.value.Callback
	for n := before.attempts + 1; n <= len(now.Attempts); n++ {
		then := now
		then.Attempts = now.Attempts[:n]
		if n < len(now.Attempts) {
			then.State = pending
		}
		events = append(events, callbackEvent(then, entry.raw))
	}
	putOff := !before.announced && now.NextAttempt.After(now.At)
	if events == nil && (now.State != pending || putOff) {
		return []event{callbackEvent(now, entry.raw)}
	}
	return events
}

func callbackEvent(c view.Callback, raw []byte) event {
	e := event{
		kind: "callback", at: c.At, vendor: c.Vendor, text: c.Line(), item: raw,
		then: map[string]any{"state": c.State, "attempts": c.Attempts},
	}
	if n := len(c.Attempts); n > 0 {
		e.at = c.Attempts[n-1].At
	}
	return e
}
