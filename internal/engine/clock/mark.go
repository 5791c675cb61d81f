package clock

import (
	"errors"
)

// Mark is a waiting timer, as a snapshot has it.
type Mark struct {
	Due   int64  `cbor:"due"`   // in Unix nanoseconds
	Order uint64 `cbor:"order"` // among those that are due together
}

// Mark is nil for an idle timer.
func (c *Clock) Mark(t *Timer) *Mark {
	if !t.Active() {
		return nil
	}
	return &Mark{t.due, c.timers[t.slot-1].serial}
}

// Resume makes an idle timer wait as the marked one did. With no mark it does nothing.
func (c *Clock) Resume(t *Timer, m *Mark, job Job) error {
	if m == nil {
		return nil
	}
	if m.Order > 1<<62 || t.Active() {
		return errors.New("a timer is out of range, or set twice")
	}
	c.serial = max(c.serial, m.Order)
	c.push(t, m.Due, m.Order, job)
	return nil
}
