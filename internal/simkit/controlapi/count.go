package controlapi

import (
	"net/url"
	"slices"
	"strings"

	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/engine/scenario"
)

// Counter is a sandbox's list as an expectation uses it. Its filters have been checked against List.
type Counter struct {
	scenario.List
	// Count has the newest few of the items that pass.
	Count func(tx *sandbox.Tx, filters map[string]string) Page[Miss]
	// Nearest has those that came closest to passing.
	Nearest func(tx *sandbox.Tx, filters map[string]string) []Miss
}

// counter is nil for a list that is in no sandbox.
func (l Listing[T, V]) counter(path string) *Counter {
	name, inSandbox := strings.CutPrefix(path, Sandbox+"/")
	if !inSandbox {
		return nil
	}
	c := &Counter{List: scenario.List{Name: name}, Count: l.count}
	c.Nearest = func(tx *sandbox.Tx, filters map[string]string) []Miss {
		_, q := l.compile(filters)
		return l.nearest(tx, q.conditions)
	}
	for _, f := range l.Filters {
		c.Filters = append(c.Filters,
			scenario.Filter{Name: f.Name, Doc: f.Doc, Choices: slices.Concat(f.known, f.Choices)})
	}
	return c
}

func (l Listing[T, V]) compile(filters map[string]string) (url.Values, query[T]) {
	values := url.Values{}
	for name, want := range filters {
		values.Set(name, want)
	}
	conditions, _ := conditions(values, l.Filters) // the scenario's loader has refused what this would
	return values, query[T]{conditions: conditions, limit: missesShown}
}

func (l Listing[T, V]) count(tx *sandbox.Tx, filters map[string]string) Page[Miss] {
	values, q := l.compile(filters)
	matches := Listing[T, Miss]{
		Items: l.Items, Narrow: l.Narrow, View: func(item T) Miss { return l.miss(tx, item, nil) },
	}
	return matches.scan(tx, values, q)
}
