package snapshot

import (
	"errors"
	"fmt"
	"slices"

	"github.com/mockmail/mockmail/internal/base/ring"
)

// row is a value of a log's part. The first has only the count of the items that retention has dropped.
type row[S any] struct {
	Dropped int `cbor:"dropped,omitempty"`
	Size    int `cbor:"size,omitempty"`
	Age     int `cbor:"age,omitempty"`
	Item    *S  `cbor:"item,omitempty"`
}

// PutLog adds a log. Save runs at once, under the lock, for each item from the oldest on.
func PutLog[T, S any](f *Folder, name string, log *ring.Log[T], save func(T) *S) {
	PutLongLog(f, name, log, save, Itself)
}

// PutLongLog is PutLog in two steps, to keep the lock short. Hold runs at once, and takes only
// what may change of an item. Save runs when the part is written, also from the oldest on.
func PutLongLog[T, H, S any](f *Folder, name string, log *ring.Log[T], hold func(T) H, save func(H) *S) {
	type placed struct {
		ring.Place
		item H
	}
	held, dropped := make([]placed, 0, log.Len()), log.Dropped()
	for item, place := range log.Places() {
		held = append(held, placed{place, hold(item)})
	}
	PutAll(f, name, func(yield func(row[S]) bool) {
		more := yield(row[S]{Dropped: dropped})
		for i := 0; more && i < len(held); i++ {
			more = yield(row[S]{Size: held[i].Size, Age: held[i].Age, Item: save(held[i].item)})
		}
	})
}

// Itself is PutLog's save for an item that never changes.
func Itself[T any](item *T) *T { return item }

// mostCounted keeps a count from a snapshot far from overflowing.
const mostCounted = 1 << 40

// Counts refuses any of the numbers that cannot be a count or a size.
func Counts(numbers ...int) error {
	if slices.Min(numbers) < 0 || slices.Max(numbers) > mostCounted {
		return errors.New("a count is out of range")
	}
	return nil
}

// GetLog fills an empty log, whose bound is set, from what PutLog has added. It drops nothing: a log that
// does not fit is refused, with the flags that would make room.
func GetLog[T, S any](s *Source, name string, log *ring.Log[T], flags string, load func(*S) (T, error)) error {
	first, bytes := true, 0
	return Each(s, name, func(r *row[S]) error {
		if err := Counts(r.Dropped, r.Size, r.Age); err != nil {
			return err
		}
		if first != (r.Item == nil) {
			return errors.New("it is not a count followed by items")
		} else if first {
			first = false
			log.Skip(r.Dropped)
			return nil
		}
		bytes += r.Size
		if log.Len() > 0 && (log.Len() >= log.Bound.Items || bytes > log.Bound.Bytes) {
			return tooMany(name, flags)
		}
		item, err := load(r.Item)
		if err == nil {
			log.Put(item, ring.Place{Size: r.Size, Age: r.Age})
		}
		return err
	})
}

func tooMany(name, flags string) error {
	err := fmt.Errorf("%w: it has more %s than a sandbox of this server keeps", ErrTooLarge, name)
	if flags == "" {
		return err
	}
	return fmt.Errorf("%w; raise %s", err, flags)
}
