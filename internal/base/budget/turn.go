package budget

import (
	"context"
	"errors"
	"runtime"
	"time"
)

const (
	// Small is a need that takes no turn.
	Small = 512 << 10
	// Stall is how long a client may send or read nothing while others could be waiting for its turn.
	Stall = 10 * time.Second

	longestWait = time.Minute
)

// The reasons for which a request gets no turn.
var (
	ErrTooLarge = errors.New("the request needs more memory than mockmail's --max-memory has room for")
	ErrBusy     = errors.New(
		"the request has waited a minute for other large requests to make room within --max-memory")
)

// Turn is one request's part of a budget. It is not safe for concurrent use.
type Turn struct {
	budget       *Budget
	weight, need int64
}

// Turn starts with nothing. Its End must be called.
func (b *Budget) Turn() Turn { return Turn{budget: b} }

// Taken reports that others may have to wait for t.
func (t *Turn) Taken() bool { return t.weight > 0 }

// Need returns when the request may use so many bytes in all.
func (t *Turn) Need(ctx context.Context, bytes int) error {
	return t.take(ctx, int64(bytes), min(int64(bytes), t.budget.half()))
}

// NeedAtLeast is Need for a request that is still coming in, and whose size nobody knows. It runs alone, since
// two such requests could each wait for the other's room.
func (t *Turn) NeedAtLeast(ctx context.Context, bytes int) error {
	return t.take(ctx, int64(bytes), t.budget.half())
}

func (t *Turn) take(ctx context.Context, need, weight int64) error {
	b := t.budget
	switch {
	case b.pool == 0 || need <= max(Small, t.need):
		return nil
	case need > b.pool-b.held.Load():
		return ErrTooLarge
	case weight > t.weight && !b.turns.TryAcquire(weight-t.weight):
		t.End() // nobody waits while holding a part, so nobody waits for ever
		ctx, cancel := context.WithTimeout(ctx, longestWait)
		defer cancel()
		if b.turns.Acquire(ctx, weight) != nil {
			return ErrBusy
		}
	}
	b.working.Add(need - t.need)
	becomesHuge := t.need < b.pool/4 && need >= b.pool/4
	t.weight, t.need = max(weight, t.weight), need
	b.Evict()
	if becomesHuge { // or its few large allocations would outrun the collector, and come on top of the last one's
		runtime.GC()
	}
	return nil
}

// Spend is for bytes of the request that are about to be kept, and must not count twice.
func (t *Turn) Spend(bytes int) {
	if t.Taken() {
		spent := min(t.need, int64(bytes))
		t.need -= spent
		t.budget.working.Add(-spent)
	}
}

// End gives the turn back. It can be taken again.
func (t *Turn) End() {
	if t.Taken() {
		t.budget.working.Add(-t.need)
		t.budget.turns.Release(t.weight)
		t.weight, t.need = 0, 0
	}
}
