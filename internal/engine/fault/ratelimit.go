package fault

import (
	"math"
	"net/http"
	"strconv"
	"time"

	"github.com/mockmail/mockmail/internal/base/schema"
	"github.com/mockmail/mockmail/internal/engine/clock"
)

// RateLimit admits so many requests in a window, which opens with the first of them.
type RateLimit struct {
	Requests int            `json:"requests" required:"true" min:"1" doc:"How many pass in one window."`
	Per      clock.Duration `json:"per" required:"true" doc:"The length of the window."`
}

// Check implements schema.Checker.
func (r *RateLimit) Check() error {
	if r.Per == 0 {
		return schema.Blame("per", "per must be longer than 0")
	}
	return nil
}

// Meter counts requests against a RateLimit.
type Meter struct {
	ends time.Time
	used int
}

// Admit counts a request, and reports whether it is within the limit.
func (m *Meter) Admit(limit RateLimit, now time.Time) bool {
	if !now.Before(m.ends) || m.ends.Sub(now) > limit.Per.Std() { // it is over, or the clock was set back
		m.ends, m.used = now.Add(limit.Per.Std()), 0
	}
	m.used++
	return m.used <= limit.Requests
}

// RetryAfter is the whole seconds until the window ends, as the header writes them.
func (m *Meter) RetryAfter(now time.Time) string {
	return strconv.Itoa(int(math.Ceil(m.ends.Sub(now).Seconds())))
}

func rateLimitKind() kind {
	return kind{
		key:   "rate_limit",
		in:    func(s *Spec) bool { return s.RateLimit != nil },
		check: checkHeaders,
		plan: func(f *Fault, p *Plan) {
			f.answer(p, http.StatusTooManyRequests)
			if _, given := p.Headers["Retry-After"]; !given {
				p.Headers["Retry-After"] = f.meter.RetryAfter(p.now)
			}
		},
	}
}
