package explore

import (
	"slices"
	"strings"

	"github.com/mockmail/mockmail/internal/engine/clock"
	"github.com/mockmail/mockmail/internal/engine/fault"
	"github.com/mockmail/mockmail/internal/engine/mailbox"
	"github.com/mockmail/mockmail/internal/engine/rule"
)

// failure is one way in which a point can go wrong.
type failure struct {
	name    string // a column of the table. None starts with another, since a rule is known by its name.
	story   string // what happens, after the point's name
	channel channel
	only    string // the name of the one site that it fits, if there is one
	needs   trait
	spec    fault.Spec // without its conditions; empty for the bounce, which is a mailbox
	manner  manner
}

// manner is how a failure takes part in the search.
type manner uint8

const (
	lasting manner = 1 << iota // it strikes from its point on
	slow                       // a run may take its whole timeout
	leads                      // other failures are tried after it
	follows                    // it is tried after others
	costly                     // a sound app pauses for it, so it is in no more than pairs
)

// retryAfter is longer than the pause that apps take by themselves.
const retryAfter = "2"

// failures are in the order of how much they tell.
func failures() []*failure {
	const both = leads | follows
	forever := clock.Duration(30 * clock.Day)
	smtp := func(stage fault.SMTP, reply string) fault.Spec { return fault.Spec{SMTP: stage, Reply: reply} }
	const later = "451 4.3.0 Try again later"
	return []*failure{
		{"lost reply", "takes effect, and its reply is lost", overHTTP, "", 0, fault.Spec{Drop: fault.After}, both},
		{"lost reply", "takes effect, and its reply is lost", overSMTP, "data", 0, fault.Spec{Drop: fault.After}, both},
		{"503 once", "gets 503", overHTTP, "", 0, fault.Spec{Status: 503}, both},
		{"4xx once", "gets 451", overSMTP, "", 0, smtp("", later), follows},
		{"rejected", "has its recipient rejected", asMail, "", refusable, fault.Spec{RejectRecipient: true}, 0},
		{"bounce", "bounces for good", asMail, "", 0, fault.Spec{}, leads},
		{"twice", "comes twice", overCallback, "", answered, fault.Spec{Callback: fault.Duplicate}, both},
		{"overtaken", "is overtaken by the next", overCallback, "", answered | overtakable,
			fault.Spec{Callback: fault.Reorder, By: forever}, both},
		{"forged", "has a wrong signature", overCallback, "", answered | signed,
			fault.Spec{Callback: fault.BadSignature}, follows},
		{"early", "is reported before the reply to its send", asMail, "", answered,
			fault.Spec{Callback: fault.Early}, both},
		{"503 lasting", "gets 503 from then on",
			overHTTP, "", 0, fault.Spec{Status: 503}, lasting | follows},
		{"4xx lasting", "gets 451 from then on", overSMTP, "", 0, smtp("", later), lasting},
		{"429", "gets 429 with Retry-After: " + retryAfter, overHTTP, "", 0,
			fault.Spec{Status: 429, Headers: map[string]string{"Retry-After": retryAfter}}, both | costly},
		{"refused once", "is refused", overSFTP, atLogin, 0, fault.Spec{SFTP: fault.RefuseLogin}, both},
		{"refused lasting", "is refused from then on", overSFTP, atLogin, 0,
			fault.Spec{SFTP: fault.RefuseLogin}, lasting},
		{"cut", "is cut off", overSFTP, atTransfer, 0, fault.Spec{SFTP: fault.Cut}, both},
		{"short", "has a result that lacks its last row", overSFTP,
			atUpload, 0, fault.Spec{SFTP: fault.MissingRows}, 0},
		{"disk full", "finds the disk full", overSFTP, atUpload, 0, fault.Spec{SFTP: fault.DiskFull}, 0},
		{"cut reply", "takes effect, and its reply is cut short", overHTTP, "", 0, fault.Spec{Truncate: true}, 0},
		{"reset", "is reset before it takes effect", overHTTP, "", 0, fault.Spec{Drop: fault.Before}, 0},
		{"reset", "is reset before it takes effect", overSMTP, "", 0, fault.Spec{Drop: fault.Before}, 0},
		{"502 page", "gets a proxy's HTML page with 502", overHTTP, "", 0, fault.Spec{ProxyError: 502}, 0},
		{"dropped", "never comes", overCallback, "", answered, fault.Spec{Callback: fault.Lost}, slow},
		{"late", "comes a minute late", overCallback, "", answered, fault.Spec{Callback: fault.Late}, slow},
		{"hang", "is never answered", overHTTP, "", 0, fault.Spec{Hang: true}, slow},
		{"hang", "is never answered", overSMTP, "mail", 0, fault.Spec{Delay: forever}, slow},
		{"stall", "never gets its result", overSFTP, atUpload, 0, fault.Spec{SFTP: fault.Stall}, slow},
	}
}

func (f *failure) is(m manner) bool { return f.manner&m != 0 }

func (f *failure) fits(t touch) bool {
	return f.channel == t.channel && rule.Wider(f.only, t.name) && t.traits&f.needs == f.needs
}

// strike is a failure at a point.
type strike struct {
	point   point
	failure *failure
}

func (s strike) String() string { return s.point.String() + ": " + s.failure.name }

// trial is the strikes of one run, in the order in which they come.
type trial []strike

func (t trial) String() string {
	names := make([]string, len(t))
	for i, s := range t {
		names[i] = s.String()
	}
	return strings.Join(names, ", then ")
}

func (t trial) story() string {
	if len(t) == 0 {
		return "no fault strikes"
	}
	parts := make([]string, len(t))
	for i, s := range t {
		parts[i] = s.point.String() + " " + s.failure.story
	}
	return strings.Join(parts, ", and then ")
}

// without leaves out the ith strike. If its retry was struck too, closeUp moves that to its place.
func (t trial) without(i int, closeUp bool) trial {
	rest := slices.Delete(slices.Clone(t), i, i+1)
	for j := i; j < len(rest) && closeUp; j++ {
		if rest[j].point.site == t[i].point.site {
			rest[j].point.nth--
		}
	}
	return rest
}

// script is the trial as a scenario has it.
func (t trial) script() (s script) {
	// A fault does not count what one before it has hit, so the later calls' faults go first.
	ordered := slices.SortedStableFunc(slices.Values(t), func(a, b strike) int { return b.point.nth - a.point.nth })
	for _, each := range ordered {
		p, spec := each.point, each.failure.spec
		spec.Conditions = rule.Conditions{Name: each.String(), Vendor: p.vendor, Skip: p.nth - 1}
		if !each.failure.is(lasting) {
			spec.Times = new(1)
		}
		switch {
		case p.channel == overHTTP:
			spec.Operation = p.name
		case p.channel == overSMTP:
			spec.SMTP = fault.SMTP(p.name)
		case p.channel == overCallback:
			spec.Event = p.name
		case p.channel == asMail && spec.Callback == "" && !spec.RejectRecipient:
			s.Mailboxes = append(s.Mailboxes, mailbox.Mailbox{Match: "*", Conditions: spec.Conditions, Like: "bounce"})
			continue
		}
		s.Faults = append(s.Faults, spec)
	}
	return s
}
