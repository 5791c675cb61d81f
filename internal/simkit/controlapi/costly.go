package controlapi

import (
	"math"
	"net/url"
	"slices"

	"github.com/mockmail/mockmail/internal/engine/sandbox"
)

// Costly marks a filter whose value is slow to make, never changes and needs no lock. Making it takes about
// so many bytes. It is asked last, and only once for each item, which must be a pointer.
func (f Filter[T]) Costly(bytes func(T) int) Filter[T] {
	f.bytes = bytes
	return f
}

func (f Filter[T]) costly() bool { return f.bytes != nil }

// readAhead settles the costly conditions outside the sandbox's lock, for the items that pass the others.
// That leaves the scan only those that come in meanwhile.
func (l Listing[T, V]) readAhead(c *Call, conditions []condition[T]) error {
	first := slices.IndexFunc(conditions, func(cond condition[T]) bool { return cond.costly() })
	if first < 0 {
		return nil
	}
	var items []T
	c.read(func(tx *sandbox.Tx) { items = l.passing(tx, c.Query, conditions[:first]) })
	defer c.Turn.End() // a request that waits must not keep it
	for i := first; i < len(conditions); i++ {
		cond, settled := &conditions[i], make(map[any]bool, len(items))
		for _, item := range items {
			if err := c.Request.Context().Err(); err != nil {
				return err
			}
			if _, known := cond.settled[item]; !known {
				if err := c.Turn.Need(c.Request.Context(), cond.bytes(item)); err != nil {
					return err
				}
			}
			settled[item] = cond.holds(item)
		}
		cond.settled = settled // without the items that have been evicted
	}
	return nil
}

func (l Listing[T, V]) passing(tx *sandbox.Tx, values url.Values, conditions []condition[T]) []T {
	same := Listing[T, T]{Items: l.Items, Narrow: l.Narrow, View: func(item T) T { return item }}
	return same.scan(tx, values, query[T]{conditions: conditions, limit: math.MaxInt}).Items
}
