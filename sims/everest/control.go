package everest

import (
	"cmp"
	"fmt"
	"iter"
	"slices"

	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/simkit/controlapi"
)

const controlRoot = controlapi.Sandbox + "/everest"

type timeline struct {
	ID        int      `json:"id"`
	MessageID string   `json:"messageId,omitempty"`
	Events    []*event `json:"events" doc:"By eventTime, oldest first."`
}

func controlRoutes() []controlapi.Route {
	const accountDoc = "The integration key."
	events := controlapi.Listing[*event, *event]{
		Items: func(tx *sandbox.Tx) (iter.Seq[*event], int) {
			return peek(tx).events.Newest(), peek(tx).events.Dropped()
		},
		Filters: []controlapi.Filter[*event]{
			controlapi.Equals("event", "The event's name.", func(e *event) string { return e.Event }).
				Among(eventNames...),
			controlapi.Equals("messageId", "The messageId.", func(e *event) string { return e.MessageID }),
			controlapi.Contains("to", "Part of to.", func(e *event) string { return e.To }),
			controlapi.Equals("account", accountDoc, func(e *event) string { return e.Meta.Account }),
		},
		View: func(e *event) *event { return e },
		Say:  func(_ *sandbox.Tx, e *event) string { return "the event " + e.Event + " for " + controlapi.Quote(e.To) },
	}
	timelines := controlapi.Listing[*thread, timeline]{
		Items: func(tx *sandbox.Tx) (iter.Seq[*thread], int) {
			return peek(tx).newestThreads, peek(tx).ended
		},
		Filters: []controlapi.Filter[*thread]{
			controlapi.Equals("messageId", "The messageId.", func(t *thread) string { return t.messageID }),
			controlapi.Equals("account", accountDoc, func(t *thread) string { return t.events[0].Meta.Account }),
		},
		View: (*thread).view,
		Say:  func(_ *sandbox.Tx, t *thread) string { return fmt.Sprintf("timeline %d", t.id) },
	}
	discards := controlapi.Listing[discard, discard]{
		Items: func(tx *sandbox.Tx) (iter.Seq[discard], int) {
			return peek(tx).discards.Newest(), peek(tx).discards.Dropped()
		},
		Filters: []controlapi.Filter[discard]{
			controlapi.Equals("scope", "What was lost.", func(d discard) string { return d.Scope }).
				Among("body", "event", "field"),
			controlapi.Equals("account", accountDoc, func(d discard) string { return d.Account }),
		},
		View: func(d discard) discard { return d },
		Say:  func(_ *sandbox.Tx, d discard) string { return "the discard " + controlapi.Quote(d.Reason) },
	}
	return []controlapi.Route{
		controlapi.List(controlRoot+"/events", "Accepted events, as Everest would hold them", events).
			Named("listEverestEvents"),
		controlapi.List(controlRoot+"/timelines",
			"Events grouped by the message that Everest takes them to be about", timelines).
			Named("listEverestTimelines"),
		controlapi.List(controlRoot+"/discards", "What Everest would have dropped in silence, and why", discards).
			Named("listEverestDiscards"),
		controlapi.Get(controlRoot+"/quality", "A summary of the data's quality",
			func(c *controlapi.Call) (q quality, _ error) {
				c.World.Read(func(tx *sandbox.Tx) { q = peek(tx).quality.snapshot() })
				return q, nil
			}).Named("getEverestQuality"),
	}
}

// newestThreads yields each thread at its latest event.
func (st *store) newestThreads(yield func(*thread) bool) {
	for e := range st.events.Newest() {
		if t := e.thread; t.events[len(t.events)-1] == e && !yield(t) {
			return
		}
	}
}

func (t *thread) view() timeline {
	events := slices.Clone(t.events)
	slices.SortStableFunc(events, func(a, b *event) int { return cmp.Compare(*a.EventTime, *b.EventTime) })
	return timeline{t.id, t.messageID, events}
}
