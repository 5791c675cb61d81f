package sandbox

import (
	"errors"
	"fmt"
	"time"

	"github.com/mockmail/mockmail/internal/engine/clock"
	"github.com/mockmail/mockmail/internal/engine/scenario"
)

// Errors of moving the clock.
var (
	ErrEnded     = errors.New("the sandbox was reset or deleted meanwhile")
	ErrBackwards = errors.New("the clock cannot go back while the sandbox holds messages or timers; reset it first")
	ErrTooLate   = fmt.Errorf("the clock cannot pass the year %d", clock.Latest.Year())
)

// Advance moves the clock on by d. It returns when everything due has happened
// and its callbacks have been attempted, or else says how many are pending.
func (w *World) Advance(d time.Duration) (pending int, err error) {
	return w.moveClock(asUse(func(tx *Tx) error { return tx.owe(d) }))
}

// Next is when a timer is due, or a phase or a rule's window starts or ends, whichever comes first.
func (tx *Tx) Next() (time.Time, bool) {
	timer, _ := tx.Clock.Next()
	next := tx.Stage.NextEdge(timer, tx.Faults.Windows(), tx.Mailboxes.Windows())
	return next, !next.IsZero()
}

// AdvanceToNext is Advance up to Next, if there is one.
func (w *World) AdvanceToNext() (pending int, err error) {
	return w.moveClock(asUse(func(tx *Tx) error {
		if next, ok := tx.Next(); ok {
			return tx.owe(max(0, next.Sub(tx.Clock.Now())-tx.owed))
		}
		return nil
	}))
}

// SetClock changes the pace and the reading, as far as c names them.
// A later reading is reached as by Advance.
func (w *World) SetClock(c scenario.Clock) (pending int, err error) {
	return w.moveClock(func(tx *Tx) error {
		if c.Start != nil {
			ahead := c.Start.Time().Sub(tx.Clock.Now())
			switch {
			case tx.blank():
				tx.setBlankClock(c.Start.Time())
			case ahead < 0:
				return ErrBackwards
			default:
				tx.owed = ahead
			}
			if ahead > 0 { // the reading that the clock has already is no move
				tx.noteUse()
			}
		}
		tx.Clock.SetPace(c.Over(scenario.Clock{Frozen: new(tx.Clock.Frozen()), Speed: new(tx.Clock.Speed())}).Pace())
		tx.forgetAlarm()
		return nil
	})
}

// owe adds to the time that the clock has yet to be moved by. Advances that
// overlap share this one debt, so they add up.
func (tx *Tx) owe(d time.Duration) error {
	if tx.Clock.Now().Add(tx.owed).Add(d).After(clock.Latest) {
		return ErrTooLate
	}
	tx.owed += d
	return nil
}

// setBlankClock moves a clock that no message depends on. A phase, or a window that
// counts from when its rule was set, must not be left in the future.
func (tx *Tx) setBlankClock(t time.Time) {
	tx.Clock.Set(t)
	if phases := tx.Stage.Phases; phases != nil && phases[0].From.After(t) {
		tx.Stage.Phases = tx.Scenario().PhasesFrom(t)
	}
	tx.Faults.Rewind(t)
	tx.Mailboxes.Rewind(t)
	tx.Began = t
}

// stepPatience is how long an advance stays at one instant for its callbacks,
// so that a receiver which calls the API sees that instant. After that it
// moves on, so that a slow receiver holds up nobody else. It does so for
// totalPatience at most, since other traffic can supply new instants without end.
const (
	stepPatience  = 500 * time.Millisecond
	totalPatience = 5 * time.Second
)

// moveClock runs act under the lock, pays the time that is then owed, and waits
// for every callback that is due by then.
func (w *World) moveClock(act func(*Tx) error) (pending int, err error) {
	wait, err := w.beginWait(act)
	defer wait.end()
	if err != nil {
		return 0, err
	}
	wait.After = 0
	began := time.Now()
	for patient, owing := true, true; owing && !w.Ended(); {
		patient = patient && time.Since(began) < totalPatience && wait.briefly(stepPatience)
		w.Do(func(tx *Tx) {
			owing = tx.pay(patient)
			wait.extend(tx)
		})
	}
	return wait.finish()
}

// pay moves the clock from timer to timer. If it is patient, it stops where
// callbacks are under way. It reports whether time is still owed.
func (tx *Tx) pay(patient bool) (owing bool) {
	for tx.owed > 0 && !tx.Ended() {
		jump := tx.owed
		if next, ok := tx.Clock.Next(); ok {
			jump = min(jump, next.Sub(tx.Clock.Now()))
		}
		tx.Clock.Set(tx.Clock.Now().Add(jump))
		tx.owed -= jump
		tx.forgetAlarm()
		tx.Clock.RunDue()
		if patient && tx.Callbacks.Busy() {
			break
		}
	}
	return tx.owed > 0
}

// Sleep waits for d in real time, and reports whether it got to the end before
// the world ended or stop was closed.
func (w *World) Sleep(d time.Duration, stop <-chan struct{}) bool {
	if d <= 0 {
		return true
	}
	defer w.Occupy()()
	select {
	case <-time.After(d):
		return true
	case <-stop:
	case <-w.Done():
	}
	return false
}
