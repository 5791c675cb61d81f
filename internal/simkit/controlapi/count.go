package controlapi

import (
	"net/url"
	"slices"
	"strings"

	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/engine/scenario"
)

// Counter is a sandbox's list as an expectation uses it.
type Counter struct {
	scenario.List
	// Compile makes a query of filters whose names have been checked against List.
	Compile func(filters map[string]string, bodies *BodySearch) (Query, error)
}

// Query is a list with its filters. Its functions are for the scan of its BodySearch's Run.
type Query struct {
	// Count has the newest few of the items that pass.
	Count func(*sandbox.Tx) Page[Miss]
	// Nearest has those that came closest to passing.
	Nearest func(*sandbox.Tx) []Miss
}

// counter is nil for a list that is in no sandbox.
func (l Listing[T, V]) counter(path string) *Counter {
	name, inSandbox := strings.CutPrefix(path, Sandbox+"/")
	if !inSandbox {
		return nil
	}
	c := &Counter{List: scenario.List{Name: name}, Compile: l.compile}
	for _, f := range l.Filters {
		c.Filters = append(c.Filters,
			scenario.Filter{Name: f.Name, Doc: f.Doc, Choices: slices.Concat(f.known, f.Choices)})
	}
	return c
}

func (l Listing[T, V]) compile(filters map[string]string, bodies *BodySearch) (Query, error) {
	values := url.Values{}
	for name, want := range filters {
		values.Set(name, want)
	}
	conditions, err := conditions(values, l.Filters, bodies)
	return Query{
		Count: func(tx *sandbox.Tx) Page[Miss] {
			matches := Listing[T, Miss]{
				Items: l.Items, Narrow: l.Narrow, View: func(item T) Miss { return l.miss(tx, item, nil) },
			}
			return matches.scan(tx, values, query[T]{conditions: conditions, limit: missesShown})
		},
		Nearest: func(tx *sandbox.Tx) []Miss { return l.nearest(tx, conditions) },
	}, err
}
