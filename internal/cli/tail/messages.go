package tail

import (
	"errors"
	"net/url"
	"slices"
	"time"

	"github.com/mockmail/mockmail/internal/cli/view"
	"github.com/mockmail/mockmail/internal/simkit/controlapi"
)

const (
	queued = "queued"
	// mostMessages bounds a round, in which each changed message costs a request. A history can bring a million.
	mostMessages = 5000
)

// stateAfter has the steps that change a message's state. No state comes back once it has been left.
var stateAfter = map[string]string{
	"defer": "deferred", "deliver": "delivered", "bounce": "bounced", "expire": "expired",
}

// messages follows the list of messages. It reads it whole, since even the oldest can still bounce.
type messages struct {
	added  int
	states map[string]string // by id
}

func (m *messages) news(r round) (events []event, err error) {
	p, err := newest[view.Message](r.get, "/messages?", everything)
	if err != nil {
		return nil, err
	}
	if p.added() < m.added {
		return nil, errReset
	}
	states, unseen := make(map[string]string, len(p.Items)), p.added()-m.added
	var changed []item[view.Message]
	for _, entry := range slices.Backward(p.Items) {
		before, known := m.states[entry.value.ID]
		states[entry.value.ID] = entry.value.State
		if !known {
			unseen--
		}
		if before != entry.value.State {
			changed = append(changed, entry)
		}
	}
	skipped := max(len(changed)-min(r.past, mostMessages), 0)
	events = missed("message", max(unseen, 0)+skipped)
	for _, entry := range changed[skipped:] {
		changes, err := changesOf(r, entry.value)
		if err != nil {
			return nil, err
		}
		events = append(events, messageEvents(entry, changes, m.states[entry.value.ID])...)
	}
	m.added, m.states = p.added(), states
	return events, nil
}

// change is a message's entering a state.
type change struct {
	state string
	at    time.Time
}

// changesOf lists a message's states up to the listed one. Only its timeline has those that passed between two polls.
func changesOf(r round, m view.Message) ([]change, error) {
	changes := []change{{queued, m.At}}
	if m.Notice { // a vendor's mail to its own customer is never queued
		changes[0].state = stateAfter["deliver"]
	}
	if m.State == changes[0].state {
		return changes, nil
	}
	var detail view.MessageDetail
	err := r.get.decode("/messages/"+url.PathEscape(m.ID), &detail)
	if gone := new(controlapi.Problem); err != nil && !errors.As(err, &gone) {
		return nil, err
	}
	for _, step := range detail.Timeline {
		state := stateAfter[step.Do]
		if state != "" && state != changes[len(changes)-1].state {
			changes = append(changes, change{state, step.At})
		}
		if state == m.State {
			return changes, nil
		}
	}
	return append(changes, change{m.State, r.now}), nil // it has been evicted since it was listed
}

// messageEvents has one for each change after the state that was printed last, if any was.
func messageEvents(entry item[view.Message], changes []change, printed string) (events []event) {
	first := slices.IndexFunc(changes, func(c change) bool { return c.state == printed }) + 1
	for _, c := range changes[first:] {
		then := entry.value
		then.State = c.state
		events = append(events, event{
			kind: "message", at: c.at, vendor: then.Vendor, text: then.Line(), item: entry.raw,
			then: map[string]any{"state": c.state},
		})
	}
	return events
}
