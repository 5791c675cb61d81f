package ring

import (
	"cmp"
	"math"
	"slices"
	"sync/atomic"

	"github.com/mockmail/mockmail/internal/base/budget"
)

// Shelf is the logs of one owner, which count against a budget together.
// Only Bytes is safe for concurrent use. A nil Shelf counts nothing.
type Shelf struct {
	budget *budget.Budget // nil once cleared
	bytes  atomic.Int64
	logs   []shelved
	serial int
}

type shelved interface {
	// rank is lowest for the log that is to lose an item first.
	rank() int
	evict()
}

const untouchable = math.MaxInt

// NewShelf returns an empty shelf.
func NewShelf(b *budget.Budget) *Shelf { return &Shelf{budget: b} }

// nextAge is a new item's place in the order of age.
func (s *Shelf) nextAge() int {
	if s == nil {
		return 0
	}
	return s.serial + 1
}

func (s *Shelf) charge(bytes int) {
	if s != nil && s.budget != nil {
		s.bytes.Add(int64(bytes))
		s.budget.Keep(bytes)
	}
}

// Bytes is about what its logs take.
func (s *Shelf) Bytes() int { return int(s.bytes.Load()) }

// Shed evicts the oldest items, of whichever log, until so many bytes are free. It reports whether there was any.
func (s *Shelf) Shed(bytes int) (shed bool) {
	for goal := s.Bytes() - bytes; s.logs != nil && s.Bytes() > goal; shed = true {
		oldest := slices.MinFunc(s.logs, func(a, b shelved) int { return cmp.Compare(a.rank(), b.rank()) })
		if oldest.rank() == untouchable {
			break
		}
		oldest.evict()
	}
	return shed
}

// Clear takes the shelf out of the budget for good.
func (s *Shelf) Clear() {
	s.charge(-s.Bytes())
	s.budget = nil
}
