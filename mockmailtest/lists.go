package mockmailtest

import (
	"cmp"
	"net/http"
	"net/url"
	"strconv"
	"time"

	"github.com/mockmail/mockmail/internal/engine/clock"
	"github.com/mockmail/mockmail/internal/simkit/controlapi"
)

// usualTimeout is how long, in real time, a wait takes at most.
const usualTimeout = 10 * time.Second

// noLimit is more than any list holds.
const noLimit = 1_000_000_000

// list returns all the items that pass the filters.
func list[T any](b *Sandbox, path string, filters url.Values) []T {
	b.t.Helper()
	return newest[T](b, path, filters, noLimit)
}

// newest returns up to limit of the items that pass the filters.
func newest[T any](b *Sandbox, path string, filters url.Values, limit int) []T {
	b.t.Helper()
	filters.Set("limit", strconv.Itoa(limit))
	var page controlapi.Page[T]
	b.call(http.MethodGet, path+"?"+filters.Encode(), nil, &page)
	fewest, _ := strconv.Atoi(filters.Get("min"))
	switch {
	case page.Items == nil || len(page.Items) != min(page.Total, limit) || page.Total < fewest:
		b.t.Fatalf("mockmail: the reply is not the whole list of %s", path[1:])
	case page.Total == 0 && page.Dropped > 0 && !filters.Has("wait"):
		b.t.Fatalf("mockmail: no %s match, but retention has dropped %d that might have: "+
			"raise Limits in mockmail.Options", path[1:], page.Dropped)
	}
	return page.Items
}

// waiting makes filters wait until so many items pass them.
func waiting(filters url.Values, count int, timeout time.Duration) url.Values {
	filters.Set("min", strconv.Itoa(count))
	filters.Set("wait", clock.Duration(cmp.Or(timeout, usualTimeout)).String())
	return filters
}
