package tail

import (
	"bytes"
	"slices"
)

// witnesses is how many of the newest items are kept to tell a reset by.
const witnesses = 8

// journal follows a numbered list whose items never change.
type journal[T numbered] struct {
	last   int
	recent map[int][]byte // by id
}

func (j *journal[T]) news(r round, kind, path string, tell func(T) event) (events []event, err error) {
	var p page[T]
	if r.past == everything {
		p, err = backTo[T](r.get, path, j.last-witnesses+1)
	} else {
		p, err = newest[T](r.get, path, max(r.past, witnesses))
	}
	if err != nil {
		return nil, err
	}
	if p.added() < j.last || slices.ContainsFunc(p.Items, j.contradicts) {
		return nil, errReset
	}
	for _, entry := range slices.Backward(p.Items) {
		if entry.value.Number() > j.last {
			e := tell(entry.value)
			e.kind, e.item = kind, entry.raw
			events = append(events, e)
		}
	}
	events = append(missed(kind, p.added()-j.last-len(events)), events...)
	j.remember(p)
	return events, nil
}

// contradicts reports that an id now stands for another item, as after a reset that the list has already outgrown.
// Even the same request under the same seed and frozen clock differs, by the real time that it took.
func (j *journal[T]) contradicts(entry item[T]) bool {
	before, known := j.recent[entry.value.Number()]
	return known && !bytes.Equal(before, entry.raw)
}

func (j *journal[T]) remember(p page[T]) {
	j.last, j.recent = p.added(), map[int][]byte{}
	for _, entry := range p.Items[:min(len(p.Items), witnesses)] {
		j.recent[entry.value.Number()] = entry.raw
	}
}
