package ring

import "iter"

// Place is what a log knows of an item, so that a copy of it can evict as the original would.
type Place struct {
	Size int
	Age  int // lower for an older item of the shelf
}

// Places is Oldest with each item's place.
func (l *Log[T]) Places() iter.Seq2[T, Place] {
	return func(yield func(T, Place) bool) {
		for i := range l.count {
			if s := l.at(i); !yield(s.item, Place{s.size, s.serial}) {
				return
			}
		}
	}
}

// Skip has an unused log go on as if it had dropped so many items.
func (l *Log[T]) Skip(dropped int) { l.dropped = dropped }

// Put is Add for an item whose place is known. It evicts nothing.
func (l *Log[T]) Put(item T, p Place) {
	if l.count == len(l.slots) {
		l.relay(max(min(2*l.count, l.Bound.Items), l.count+1, 8))
	}
	if s := l.Bound.Shelf; s != nil {
		if !l.shelved {
			s.logs, l.shelved = append(s.logs, l), true
		}
		s.serial = max(s.serial, p.Age)
	}
	*l.at(l.count) = slot[T]{item, p.Size, p.Age}
	l.count++
	l.Charge(p.Size)
}
