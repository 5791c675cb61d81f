package everest

import (
	"cmp"
	"iter"
	"slices"

	"github.com/mockmail/mockmail/internal/api"
)

const controlRoot = api.Sandbox + "/everest"

type timeline struct {
	ID        int      `json:"id"`
	MessageID string   `json:"messageId,omitempty"`
	Events    []*event `json:"events" doc:"By eventTime, oldest first."`
}

func controlRoutes() []api.Route {
	const accountDoc = "The integration key."
	return []api.Route{
		api.List(controlRoot+"/events", "Accepted events, as Everest would hold them", api.Listing[*event, *event]{
			Items: func(c *api.Call) (iter.Seq[*event], int) {
				return peek(c.World).events.Newest(), peek(c.World).events.Dropped()
			},
			Filters: []api.Filter[*event]{
				api.Equals("event", "The event's name.", func(e *event) string { return e.Event }, eventNames...),
				api.Equals("messageId", "The messageId.", func(e *event) string { return e.MessageID }),
				api.Contains("to", "Part of to.", func(e *event) string { return e.To }),
				api.Equals("account", accountDoc, func(e *event) string { return e.Meta.Account }),
			},
			View: func(e *event) *event { return e },
		}),
		api.List(controlRoot+"/timelines", "Events grouped by the message that Everest takes them to be about", api.Listing[*thread, timeline]{
			Items: func(c *api.Call) (iter.Seq[*thread], int) { return peek(c.World).newestThreads, peek(c.World).ended },
			Filters: []api.Filter[*thread]{
				api.Equals("messageId", "The messageId.", func(t *thread) string { return t.messageID }),
				api.Equals("account", accountDoc, func(t *thread) string { return t.events[0].Meta.Account }),
			},
			View: (*thread).view,
		}),
		api.List(controlRoot+"/discards", "What Everest would have dropped in silence, and why", api.Listing[discard, discard]{
			Items: func(c *api.Call) (iter.Seq[discard], int) {
				return peek(c.World).discards.Newest(), peek(c.World).discards.Dropped()
			},
			Filters: []api.Filter[discard]{
				api.Equals("scope", "What was lost.", func(d discard) string { return d.Scope }, "body", "event", "field"),
				api.Equals("account", accountDoc, func(d discard) string { return d.Account }),
			},
			View: func(d discard) discard { return d },
		}),
		api.Get(controlRoot+"/quality", "A summary of the data's quality", func(c *api.Call) (q quality, _ error) {
			c.World.Read(func() { q = peek(c.World).quality.snapshot() })
			return q, nil
		}),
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
