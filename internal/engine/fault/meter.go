package fault

import (
	"math"
	"strconv"
	"time"

	"github.com/mockmail/mockmail/internal/base/schema"
	"github.com/mockmail/mockmail/internal/engine/clock"
)

// Rate is so many requests in a window, which opens with the first of them. Vendors' own limits are written so.
type Rate struct {
	Requests int            `json:"requests" required:"true" min:"1" doc:"How many pass in one window."`
	Per      clock.Duration `json:"per" required:"true" doc:"The length of the window."`
}

// Check implements schema.Checker.
func (r *Rate) Check() error { return checkPer(r.Per) }

func checkPer(per clock.Duration) error {
	if per == 0 {
		return schema.Blame("per", "per must be longer than 0")
	}
	return nil
}

// Meter counts within one window after another.
type Meter struct {
	ends time.Time
	used int
}

// Admit counts a request, and reports whether it is within the rate.
func (m *Meter) Admit(rate Rate, now time.Time) bool { return m.take(1, rate.Requests, rate.Per, now) }

// take counts n, if all of them fit.
func (m *Meter) take(n, most int, per clock.Duration, now time.Time) bool {
	if !now.Before(m.ends) || m.ends.Sub(now) > per.Std() { // it is over, or the clock was set back
		m.ends, m.used = now.Add(per.Std()), 0
	}
	if n > most-m.used {
		return false
	}
	m.used += n
	return true
}

// RetryAfter is the whole seconds until the window ends, as the header writes them.
func (m *Meter) RetryAfter(now time.Time) string {
	return strconv.Itoa(int(math.Ceil(m.ends.Sub(now).Seconds())))
}
