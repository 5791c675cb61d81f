package explore

import (
	"maps"

	"github.com/mockmail/mockmail/internal/engine/fault"
	"github.com/mockmail/mockmail/internal/engine/journal"
)

// Rule is something that an app must not do, whatever goes wrong.
type Rule string

const (
	retryStorm        Rule = "retry-storm"
	retryAfterIgnored Rule = "retry-after-ignored"
	mailAfterBounce   Rule = "mail-after-bounce"
	duplicateMail     Rule = "duplicate-mail"
	forgeryAccepted   Rule = "forged-callback-accepted"
	fragile           Rule = "fragile"
	lostMail          Rule = "lost-mail"
	hang              Rule = "hang"
)

// Rules lists them. Where one run breaks several, the earlier is nearer to the cause.
func Rules() []Rule {
	return []Rule{retryStorm, retryAfterIgnored, mailAfterBounce,
		duplicateMail, forgeryAccepted, fragile, lostMail, hang}
}

// remedy is the usual one at any vendor.
func (r Rule) remedy() string {
	return map[Rule]string{
		retryStorm:        "Pause between tries, a little longer each time, and give up after a few.",
		retryAfterIgnored: journal.RetryAfterIgnored.Remedy,
		mailAfterBounce:   journal.MailAfterBounce.Remedy,
		duplicateMail: "Note what has been done before you act again, " +
			"so that a repeated request or callback sends nothing.",
		forgeryAccepted: "Verify the signature, and refuse a wrong one with a 4xx status.",
		fragile:         "Expect each callback twice, in any order, and before the reply to its send.",
		lostMail:        "Try again, or fail so that somebody sees it. Do not go on as if the mail had been sent.",
		hang: "Give each request a timeout, " +
			"and each retry and wait a limit. If the app has them, raise --timeout.",
	}[r]
}

// judge says, for each rule that a run has broken, what the app did. Sturdy reports
// whether the app copes with the script's mailboxes alone; it is asked only if that matters.
func (b *baseline) judge(s script, o *outcome, sturdy func() bool) map[Rule]string {
	now, t := b.census(o.trace), o.trace
	broken := map[Rule]string{}
	if !b.excusesRepeat(s) {
		broken[duplicateMail] = b.mails.doubled(now)
	}
	if t.storms != nil {
		broken[retryStorm] = t.storms.found
	}
	// The findings' own words have ports and ids, which mean nothing in another run.
	for r, what := range map[Rule]string{
		retryAfterIgnored: "the app repeats a request before its Retry-After has passed",
		mailAfterBounce:   "the app mails the address again after it has been told",
		forgeryAccepted:   "the app answers the forgery with 2xx, and ends as in the clean run",
	} {
		if t.findings[journal.Code(r)] {
			broken[r] = what
		}
	}
	if b.unlike(o) != "" { // it may have answered 200, and ignored the forgery
		delete(broken, forgeryAccepted)
	}
	switch {
	case o.timedOut > 0:
		broken[hang] = o.failure()
	case o.stopped:
	case o.failure() != "" && s.healthy() && t.likeAVendor() && (s.Mailboxes == nil || sturdy()):
		broken[fragile] = o.failure()
	}
	if o.code == 0 && !excusesLoss(s, t) {
		if lost := b.mails.missing(now); lost != "" {
			broken[lostMail] = "the command succeeds, but " + lost
		}
	}
	maps.DeleteFunc(broken, func(_ Rule, what string) bool { return what == "" })
	return broken
}

// excusesRepeat reports that the app may rightly send more: it has not heard what stopped it in the clean run.
func (b *baseline) excusesRepeat(s script) bool { return s.withholds() && b.first.trace.sawFinal }

// excusesLoss reports that the app may rightly send less: it has heard of a bounce
// that the clean run had later or never, or has not heard what it would act on.
func excusesLoss(s script, t *trace) bool {
	return s.Mailboxes != nil || s.withholds() || s.has(fault.Early) && t.sawFinal
}
