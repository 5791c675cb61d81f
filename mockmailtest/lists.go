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

// list returns all the items that pass the filters, unless these have a limit.
func list[T any](b *Sandbox, path string, filters url.Values) []T {
	b.t.Helper()
	if !filters.Has("limit") {
		filters.Set("limit", "1000000000")
	}
	var page controlapi.Page[T]
	b.call(http.MethodGet, path+"?"+filters.Encode(), nil, &page)
	return page.Items
}

// waiting makes filters wait until so many items pass them.
func waiting(filters url.Values, count int, timeout time.Duration) url.Values {
	filters.Set("min", strconv.Itoa(count))
	filters.Set("wait", clock.Duration(cmp.Or(timeout, usualTimeout)).String())
	return filters
}
