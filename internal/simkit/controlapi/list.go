package controlapi

import (
	"fmt"
	"io"
	"iter"
	"net/http"
	"net/url"
	"path"
	"slices"
	"time"

	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/base/wire"
	"github.com/mockmail/mockmail/internal/engine/clock"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
)

const (
	defaultLimit = 100
	defaultWait  = 5 * time.Second
	// recheckAfter spaces out a waiting request's scans of a busy sandbox.
	recheckAfter = 5 * time.Millisecond
	// pollEvery is the pace of a wait that no change of a sandbox will wake.
	pollEvery = 50 * time.Millisecond
)

// listsOfNoTraffic are those that tools ask for whether or not a test is about mail.
var listsOfNoTraffic = []string{"faults", "mailboxes", "findings"}

// Page is the reply of every list.
type Page[V any] struct {
	Items   []V `json:"items" doc:"Newest first."`
	Total   int `json:"total" doc:"How many match, on all pages."`
	Dropped int `json:"dropped" doc:"How many retention has evicted."`
}

// Large implements Bulky.
func (p Page[V]) Large() bool { return len(p.Items) > defaultLimit }

// WriteJSON implements Bulky.
func (p Page[V]) WriteJSON(w io.Writer) {
	_, _ = io.WriteString(w, `{"items":`)
	wire.WriteArray(w, p.Items)
	_, _ = fmt.Fprintf(w, `,"total":%d,"dropped":%d}`, p.Total, p.Dropped)
}

// Listing is a list of items of type T, shown as V. Within a sandbox, its
// functions run under the world's lock, and a V must not share what changes.
// A list that is in no sandbox gets a nil Tx.
type Listing[T, V any] struct {
	// Items yields the items, newest first.
	Items func(tx *sandbox.Tx) (items iter.Seq[T], dropped int)
	// Narrow may yield fewer, from an index, if all the rest fail the query. Otherwise it returns nil.
	Narrow  func(tx *sandbox.Tx, query url.Values) iter.Seq[T]
	Filters []Filter[T]
	View    func(T) V
	// Say names an item for people, on one line, with users' text in Quote.
	Say func(tx *sandbox.Tx, item T) string
}

// List declares a route that filters, pages and waits.
func List[T, V any](path, summary string, l Listing[T, V]) Route {
	route := Get(path, summary, l.serve).With(
		Param{Name: "limit", Type: "integer", Doc: "The most items to return; 100 if left out."},
		Param{Name: "offset", Type: "integer", Doc: "How many to skip first."},
		Param{Name: "min", Type: "integer", Doc: "Block until this many match; 1 if only wait is given."},
		Param{Name: "wait", Doc: "How long to block, in real time, before answering 408; 5s if only min is given."},
	)
	for _, f := range l.Filters {
		route = route.With(f.Param)
	}
	route.Counter = l.counter(path)
	return route
}

type query[T any] struct {
	conditions         []condition[T]
	limit, offset, min int
	wait               time.Duration
}

func (l Listing[T, V]) parse(c *Call, bodies *BodySearch) (q query[T], err error) {
	if c.Query.Has("wait") {
		q.min = 1
		if q.wait, err = clock.ParseDuration(c.Query.Get("wait")); err != nil {
			return q, Fail(http.StatusBadRequest, "wait: %v", err)
		}
		if q.wait > limits.LongestWait {
			return q, Fail(http.StatusBadRequest, "wait is at most %s", clock.Duration(limits.LongestWait))
		}
	} else {
		q.wait = defaultWait
	}
	q.limit = defaultLimit
	for name, n := range map[string]*int{"limit": &q.limit, "offset": &q.offset, "min": &q.min} {
		if *n, err = c.Int(name, *n); err != nil {
			return q, err
		}
	}
	if q.conditions, err = conditions(c.Query, l.Filters, bodies); err == nil && q.min == 0 {
		err = checkKnown(q.conditions)
	}
	return q, err
}

func (l Listing[T, V]) serve(c *Call) (page Page[V], err error) {
	bodies := new(BodySearch)
	q, err := l.parse(c, bodies)
	if err != nil {
		return page, err
	}
	list := path.Base(c.Request.URL.Path)
	if c.World != nil && !slices.Contains(listsOfNoTraffic, list) {
		defer func() { c.World.NoteSearch() }() // after the wait, which may follow the sandbox into another world
	}
	var deadline <-chan time.Time
	for late := false; ; {
		var changed <-chan struct{}
		var problem *Problem
		var took time.Duration
		complete, err := c.scan(bodies, func(tx *sandbox.Tx) {
			began := time.Now()
			page = l.scan(tx, c.Query, q)
			took = time.Since(began)
			switch {
			case page.Total >= q.min:
			case late:
				problem = l.timeout(tx, list, q, page.Total)
			case tx != nil:
				changed = tx.Changed()
			}
		})
		switch {
		case err != nil, page.Total >= q.min:
			return page, err
		case late:
			return page, problem
		case deadline == nil:
			select {
			case c.Waiters <- struct{}{}:
				defer func() { <-c.Waiters }()
			default:
				return page, Fail(http.StatusTooManyRequests, "%d requests are waiting already; raise --max-waiters",
					cap(c.Waiters))
			}
			deadline = time.After(q.wait)
		}
		if !complete {
			changed = nil // the mail that it has missed may be the last change
		}
		if late, err = c.pause(changed, deadline, max(recheckAfter, 10*took)); err != nil {
			return page, err
		}
	}
}

func (l Listing[T, V]) timeout(tx *sandbox.Tx, list string, q query[T], total int) *Problem {
	p := Fail(http.StatusRequestTimeout, "after %s, %d of the %d items waited for match",
		clock.Duration(q.wait), total, q.min)
	p.Total, p.Nearest = &total, l.nearest(tx, q.conditions)
	p.Explanation = explain(tx, list, q, total, p.Nearest)
	return p
}

// scan is BodySearch.Run for the call's world, if it has one.
func (c *Call) scan(bodies *BodySearch, f func(*sandbox.Tx)) (complete bool, err error) {
	if c.World == nil {
		f(nil)
		return true, nil
	}
	return bodies.Run(c.Request.Context(), c.World, f)
}

// pause waits for a change, but for no less than rest, and follows the sandbox through a reset.
func (c *Call) pause(changed <-chan struct{}, deadline <-chan time.Time, rest time.Duration) (late bool, err error) {
	rested := time.After(rest)
	var ended <-chan struct{}
	var poll <-chan time.Time
	if c.World != nil {
		ended = c.World.Done()
	}
	if changed == nil {
		poll = time.After(pollEvery)
	}
	select {
	case <-changed:
		<-rested
	case <-poll:
	case <-ended:
		if c.Sandbox.Deleted() {
			return false, sandbox.ErrDeleted
		}
		c.World = c.Sandbox.World()
	case <-deadline:
		return true, nil
	case <-c.Request.Context().Done():
		return false, c.Request.Context().Err()
	}
	return false, nil
}

func (l Listing[T, V]) scan(tx *sandbox.Tx, values url.Values, q query[T]) Page[V] {
	items, dropped := l.Items(tx)
	if l.Narrow != nil {
		if fewer := l.Narrow(tx, values); fewer != nil {
			items = fewer
		}
	}
	page := Page[V]{Items: []V{}, Dropped: dropped}
next:
	for item := range items {
		for i := range q.conditions {
			if !q.conditions[i].holds(item) {
				continue next
			}
		}
		page.Total++
		if page.Total > q.offset && len(page.Items) < q.limit {
			page.Items = append(page.Items, l.View(item))
		}
	}
	return page
}

// Backward yields a slice from its end.
func Backward[T any](items []T) iter.Seq[T] {
	return func(yield func(T) bool) {
		for _, item := range slices.Backward(items) {
			if !yield(item) {
				return
			}
		}
	}
}
