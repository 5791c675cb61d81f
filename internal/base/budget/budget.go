// Package budget shares one amount of memory among everything that a server does.
//
// A part of the total goes to the program itself and to the garbage collector's slack. The rest is the pool. Half
// of that is for data: what is kept, which can be evicted, and what is held, which cannot. The other half is for
// requests at work. One that needs more than that half runs alone, and has data evicted to make room.
package budget

import (
	"sync/atomic"

	"golang.org/x/sync/semaphore"
)

const (
	// Least is the smallest total that leaves a pool worth having.
	Least = 64 << 20
	// program is about what the binary's own pages take.
	program = 24 << 20
)

// Budget is safe for concurrent use.
type Budget struct {
	// Evict, which is set before any request comes, brings Excess down as far as it can.
	Evict func()

	pool                int64 // zero if there is no bound
	kept, held, working atomic.Int64
	turns               *semaphore.Weighted
}

// HeapLimit is what the Go runtime is to stay under. It may pass that by an allocation or two, which the rest is for.
func HeapLimit(total int) int64 { return int64(total)/100*81 - program }

// Pool is the part of a total that data and requests share.
func Pool(total int) int64 { return HeapLimit(total) / 100 * 84 }

// New returns a budget of total bytes. With less than Least, it only counts.
func New(total int) *Budget {
	b := &Budget{Evict: func() {}}
	if total >= Least {
		b.pool = Pool(total)
		b.turns = semaphore.NewWeighted(b.half())
	}
	return b
}

func (b *Budget) half() int64 { return b.pool / 2 }

// Keep counts bytes of data that can be evicted, or with a negative number, that have gone.
func (b *Budget) Keep(bytes int) { b.kept.Add(int64(bytes)) }

// Hold counts bytes that cannot be evicted. It refuses those that would take over two thirds of the room for data.
func (b *Budget) Hold(bytes int) bool {
	if b.held.Add(int64(bytes)) > b.pool/3 && b.pool > 0 && bytes > 0 {
		b.Release(bytes)
		return false
	}
	return true
}

// Release gives back what Hold has granted.
func (b *Budget) Release(bytes int) { b.held.Add(-int64(bytes)) }

// Fits reports that so many bytes of data could be kept at once.
func (b *Budget) Fits(bytes int) bool { return b.pool == 0 || int64(bytes) <= b.half()-b.held.Load() }

// HasRoom reports that so many bytes of data could be added without any being evicted.
func (b *Budget) HasRoom(bytes int) bool { return b.pool == 0 || int64(b.Data()+bytes) <= b.half() }

// Data is how many bytes are kept or held.
func (b *Budget) Data() int { return int(b.kept.Load() + b.held.Load()) }

// Excess is how many bytes of data should be evicted. There are some more than too many, so that it is seldom needed.
func (b *Budget) Excess() int {
	if b.pool == 0 {
		return 0
	}
	over := b.Data() - int(min(b.half(), b.pool-b.working.Load()))
	if over <= 0 {
		return 0
	}
	return over + int(b.pool/200)
}
