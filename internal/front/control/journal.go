package control

import (
	"iter"
	"net/http"
	"strconv"
	"strings"

	"github.com/mockmail/mockmail/internal/base/ring"
	"github.com/mockmail/mockmail/internal/simkit/controlapi"
)

// What the lists of requests, callbacks and findings share.

func flatten(header http.Header) map[string]string {
	flat := make(map[string]string, len(header))
	for name, values := range header {
		flat[name] = strings.Join(values, ", ")
	}
	return flat
}

func orEmpty[T any](list []T) []T { return append([]T{}, list...) }

func newest[T any](log *ring.Log[T]) (iter.Seq[T], int) { return log.Newest(), log.Dropped() }

// nth finds the entry that the path's id names.
func nth[T any](c *controlapi.Call, kind string, log *ring.Log[T]) (T, error) {
	id, _ := strconv.Atoi(c.Var("id")) // 0 is no id
	entry, kept := log.Nth(id)
	if !kept {
		return entry, controlapi.Fail(http.StatusNotFound, "there is no %s %q in this sandbox", kind, c.Var("id"))
	}
	return entry, nil
}
