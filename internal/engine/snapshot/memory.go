package snapshot

import (
	"fmt"
	"math"

	"github.com/mockmail/mockmail/internal/base/budget"
	"github.com/mockmail/mockmail/internal/base/limits"
)

// memory counts what reading one snapshot takes, so that each large allocation is refused before it is made.
type memory struct {
	total   int // --max-memory, or zero for no bound
	used    int64
	reserve func(bytes int) error // may be nil
}

func (m *memory) left() int64 {
	if m.total < budget.Least {
		return math.MaxInt64
	}
	return budget.Pool(m.total) - m.used
}

func (m *memory) use(bytes int64) error {
	if bytes > m.left() {
		return m.exceeded()
	}
	m.used += bytes
	if m.reserve == nil {
		return nil
	}
	return m.reserve(int(m.used))
}

func (m *memory) exceeded() error { return overBudget(m.total) }

// overBudget is a snapshot for which a --max-memory of so many bytes has no room.
type overBudget int

func (total overBudget) Error() string {
	return fmt.Sprintf("%v: reading it takes more memory than the budget of %s has room for; raise --max-memory",
		ErrTooLarge, limits.Size(int(total)))
}

func (overBudget) Is(target error) bool { return target == ErrTooLarge }
