// Package ring is a first-in, first-out log bounded by count and by bytes.
package ring

import (
	"iter"
	"slices"
)

// Bound is how much a Log keeps.
type Bound struct {
	Items int
	Bytes int
	Shelf *Shelf // if the log shares one with others
}

// Log keeps the newest items that fit its bound, and the very newest until its shelf needs the room.
// It grows and shrinks on demand, so an empty one costs nothing. It is not safe for concurrent use.
type Log[T any] struct {
	Bound   Bound
	OnEvict func(T)
	// Precious has the shelf take from this log last, and never its newest item.
	Precious bool

	slots   []slot[T]
	head    int
	count   int
	bytes   int
	dropped int
	shelved bool // its shelf knows of it
}

type slot[T any] struct {
	item   T
	size   int
	serial int // on the shelf
}

// Add appends an item that takes about size bytes, and evicts the oldest to make room.
func (l *Log[T]) Add(item T, size int) {
	for l.count > 0 && (l.count >= l.Bound.Items || l.bytes+size > l.Bound.Bytes) {
		l.evict()
	}
	l.Put(item, Place{size, l.Bound.Shelf.nextAge()})
}

// Charge counts bytes that an item has gained, or with a negative number, gives
// them back when it is evicted. They take effect at the next Add.
func (l *Log[T]) Charge(bytes int) {
	l.bytes += bytes
	l.Bound.Shelf.charge(bytes)
}

// Trim evicts down to a bound that has been lowered.
func (l *Log[T]) Trim() {
	for l.count > 1 && (l.count > l.Bound.Items || l.bytes > l.Bound.Bytes) {
		l.evict()
	}
}

func (l *Log[T]) evict() {
	oldest := *l.at(0)
	*l.at(0) = slot[T]{}
	l.head = (l.head + 1) % len(l.slots)
	l.count--
	l.Charge(-oldest.size)
	l.dropped++
	if l.count < len(l.slots)/3 {
		l.relay(len(l.slots) / 2)
	}
	if l.OnEvict != nil {
		l.OnEvict(oldest.item)
	}
}

func (l *Log[T]) rank() int {
	switch {
	case l.count == 0, l.Precious && l.count == 1:
		return untouchable
	case l.Precious:
		return untouchable - 1
	}
	return l.at(0).serial
}

func (l *Log[T]) at(i int) *slot[T] { return &l.slots[(l.head+i)%len(l.slots)] }

// relay copies the items to the front of a new array.
func (l *Log[T]) relay(capacity int) {
	slots := make([]slot[T], capacity)
	for i := range l.count {
		slots[i] = *l.at(i)
	}
	l.slots, l.head = slots, 0
}

// Sort reorders the items, keeping equals as they are.
func (l *Log[T]) Sort(compare func(a, b T) int) {
	l.relay(len(l.slots))
	slices.SortStableFunc(l.slots[:l.count], func(a, b slot[T]) int { return compare(a.item, b.item) })
}

// Len counts the items held.
func (l *Log[T]) Len() int { return l.count }

// Dropped counts the items evicted so far.
func (l *Log[T]) Dropped() int { return l.dropped }

// Nth returns the nth item ever added, counting from 1, unless it has been evicted.
func (l *Log[T]) Nth(n int) (item T, ok bool) {
	if n <= l.dropped || n > l.dropped+l.count {
		return item, false
	}
	return l.at(n - 1 - l.dropped).item, true
}

// Added counts the items ever added.
func (l *Log[T]) Added() int { return l.dropped + l.count }

// Oldest yields the items from the oldest on.
func (l *Log[T]) Oldest() iter.Seq[T] {
	return func(yield func(T) bool) {
		for i := range l.count {
			if !yield(l.at(i).item) {
				return
			}
		}
	}
}

// Newest yields the items from the newest back.
func (l *Log[T]) Newest() iter.Seq[T] {
	return func(yield func(T) bool) {
		for i := l.count - 1; i >= 0; i-- {
			if !yield(l.at(i).item) {
				return
			}
		}
	}
}
