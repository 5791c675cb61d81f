package sandbox

import (
	"errors"
	"fmt"
	"time"

	"github.com/mockmail/mockmail/internal/clock"
	"github.com/mockmail/mockmail/internal/scenario"
)

const (
	// stepPatience is how long an advance stays at one instant for its callbacks,
	// so that a receiver which calls the API sees that instant. After that it
	// moves on, so that a slow receiver holds up nobody else.
	stepPatience = 500 * time.Millisecond
	// olderPatience is how long it waits for attempts that began before it did.
	// It cannot wait for those without end: one of them may be its own caller.
	olderPatience = 2 * time.Second
)

// Errors of moving the clock.
var (
	ErrEnded     = errors.New("the sandbox was reset or deleted meanwhile")
	ErrBackwards = errors.New("the clock cannot go back while the sandbox holds messages or timers; reset it first")
	ErrTooLate   = fmt.Errorf("the clock cannot pass the year %d", clock.Latest.Year())
)

// Advance moves the clock on by d. It returns when everything due has happened
// and its callbacks have been attempted. Call it without the lock.
func (w *World) Advance(d time.Duration) error {
	return w.Settle(func() error { return w.owe(d) })
}

// AdvanceToNext is Advance up to the next timer, if there is one.
func (w *World) AdvanceToNext() error {
	return w.Settle(func() error {
		if next, ok := w.Clock.Next(); ok {
			return w.owe(max(0, next.Sub(w.Clock.Now())-w.owed))
		}
		return nil
	})
}

// SetClock changes the pace and the reading, as far as c names them.
// A later reading is reached as by Advance. Call it without the lock.
func (w *World) SetClock(c scenario.Clock) error {
	return w.Settle(func() error {
		if c.Start != nil {
			ahead := c.Start.Time().Sub(w.Clock.Now())
			switch {
			case w.blank():
				w.Clock.Set(c.Start.Time())
			case ahead < 0:
				return ErrBackwards
			default:
				w.owed = ahead
			}
		}
		w.Clock.SetPace(c.Over(scenario.Clock{Frozen: new(w.Clock.Frozen()), Speed: new(w.Clock.Speed())}).Pace())
		w.forgetAlarm()
		return nil
	})
}

// owe adds to the time that the clock has yet to be moved by. Advances that
// overlap share this one debt, so they add up.
func (w *World) owe(d time.Duration) error {
	if w.Clock.Now().Add(w.owed).Add(d).After(clock.Latest) {
		return ErrTooLate
	}
	w.owed += d
	return nil
}

// Settle runs act under the lock, and returns when what it set off has
// happened and the callbacks have been attempted. Call it without the lock.
func (w *World) Settle(act func() error) error {
	var err error
	var round int
	var nested bool
	w.Do(func() {
		round, nested = w.Callbacks.NewRound(), w.settling > 0
		err = act()
		w.settling++
	})
	defer w.Read(func() { w.settling-- })
	if err != nil {
		return err
	}
	older := func(_, before bool) bool { return before }
	own := func(since, _ bool) bool { return since }
	if !nested {
		w.await(round, older, stepPatience)
	}
	for patient, owing := true, true; owing && w.ctx.Err() == nil; {
		w.Do(func() { owing = w.payUntilCallbacks(round, patient) })
		if owing {
			patient = w.await(round, own, stepPatience)
		}
	}
	if !nested {
		w.await(round, older, olderPatience)
	}
	w.await(round, own, 0)
	if w.ctx.Err() != nil {
		return ErrEnded
	}
	return nil
}

// payUntilCallbacks moves the clock from timer to timer. If it is patient, it
// stops where callbacks are under way, and reports that time is still owed.
func (w *World) payUntilCallbacks(round int, patient bool) (owing bool) {
	for w.Clock.RunDue(); w.owed > 0; w.Clock.RunDue() {
		if busy, _ := w.Callbacks.InFlight(round); busy && patient {
			return true
		}
		jump := w.owed
		if next, ok := w.Clock.Next(); ok {
			jump = min(jump, next.Sub(w.Clock.Now()))
		}
		w.Clock.Set(w.Clock.Now().Add(jump))
		w.owed -= jump
		w.forgetAlarm()
	}
	return false
}

// await waits while busy holds for the attempts in flight, and reports whether
// that ended within patience. Zero patience has no end.
func (w *World) await(round int, busy func(since, before bool) bool, patience time.Duration) bool {
	var timeout <-chan time.Time
	for {
		var changed <-chan struct{}
		w.Read(func() {
			if busy(w.Callbacks.InFlight(round)) {
				changed = w.Changed()
			}
		})
		if changed == nil {
			return true
		}
		if timeout == nil && patience > 0 {
			timeout = time.After(patience)
		}
		select {
		case <-changed:
		case <-timeout:
			return false
		case <-w.Done():
			return false
		}
	}
}

// Sleep waits for d in real time, and reports whether it got to the end before
// the world ended or stop was closed. Call it without the lock.
func (w *World) Sleep(d time.Duration, stop <-chan struct{}) bool {
	if d <= 0 {
		return true
	}
	select {
	case <-time.After(d):
		return true
	case <-stop:
	case <-w.Done():
	}
	return false
}
