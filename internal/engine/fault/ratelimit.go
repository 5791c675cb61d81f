package fault

import (
	"net/http"
	"time"

	"github.com/mockmail/mockmail/internal/base/schema"
	"github.com/mockmail/mockmail/internal/engine/clock"
	"github.com/mockmail/mockmail/internal/engine/rule"
)

// Limit admits so many requests or mails in a window, which opens with the first of them.
type Limit struct {
	Requests   int            `json:"requests,omitempty" min:"1" doc:"How many requests pass in one window."`
	Mails      int            `json:"mails,omitempty" min:"1" doc:"How many mails, one per recipient, each account can send in one window."`
	Per        clock.Duration `json:"per" required:"true" doc:"The length of the window."`
	PerAccount bool           `json:"per_account,omitempty" doc:"Count each account's requests apart, with its mails by SMTP."`
}

// Check implements schema.Checker.
func (l *Limit) Check() error {
	switch {
	case l.Requests == 0 && l.Mails == 0:
		return schema.Blame("", "requests is missing: give that, or mails")
	case l.Requests != 0 && l.Mails != 0:
		return schema.Blame("mails", "requests and mails cannot be one limit: write two")
	}
	return checkPer(l.Per)
}

// LimitsAccount reports a rate limit that counts by account, and so strikes SMTP too.
// Any other is one budget for all the HTTP requests that it covers.
func (s *Spec) LimitsAccount() bool {
	return s.RateLimit != nil && (s.RateLimit.PerAccount || s.CountsMails() || s.Account != "")
}

// CountsMails reports a quota.
func (s *Spec) CountsMails() bool { return s.RateLimit != nil && s.RateLimit.Mails > 0 }

func rateLimitKind() kind {
	return kind{
		key:   "rate_limit",
		in:    func(s *Spec) bool { return s.RateLimit != nil },
		check: checkHeaders,
		plan: func(f *Fault, p *Plan) {
			f.answer(p, http.StatusTooManyRequests)
			if _, given := p.Headers["Retry-After"]; !given {
				p.Headers["Retry-After"] = f.meterOf(p.target).RetryAfter(p.now)
			}
		},
	}
}

type payer struct{ vendor, account string }

func (f *Fault) meterOf(t *Target) *Meter {
	var who payer
	if f.LimitsAccount() {
		who = payer{t.Vendor, t.Account}
	}
	if f.meters == nil {
		f.meters = map[payer]*Meter{}
	}
	if f.meters[who] == nil {
		f.meters[who] = new(Meter)
	}
	return f.meters[who]
}

// admit counts t against the limit, and reports whether it is within it.
func (f *Fault) admit(t *Target, now time.Time) bool {
	limit, meter := f.RateLimit, f.meterOf(t)
	if limit.Mails == 0 {
		return meter.take(1, limit.Requests, limit.Per, now)
	}
	n := f.count(t.mails())
	if !meter.take(n, limit.Mails, limit.Per, now) {
		return false
	}
	t.Deposits = append(t.Deposits, deposit{f, meter, meter.ends, n})
	return true
}

func (f *Fault) count(mails []rule.Mail) (n int) {
	for i := range mails {
		if f.coversMail(&mails[i]) {
			n++
		}
	}
	return n
}

// Deposits are what quotas hold for a send until it is known how many of its mails were accepted.
// Taking them first keeps parallel sends from sharing the last of a quota.
type Deposits []deposit

type deposit struct {
	fault *Fault
	meter *Meter
	ends  time.Time // of the window that it was taken in
	mails int
}

// Settle gives back what was held for mails that are not among the accepted ones.
func (list Deposits) Settle(accepted func() []rule.Mail) {
	taken := Target{Mails: accepted}
	for _, d := range list {
		if d.meter.ends.Equal(d.ends) {
			d.meter.used -= d.mails - d.fault.count(taken.mails())
		}
	}
}
