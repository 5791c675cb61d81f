// Package verdict is QAS's judgement of an address, from the scenario and from
// the address itself. It asks no DNS and keeps no state.
package verdict

import (
	"cmp"
	"strings"
	"time"

	"github.com/mockmail/mockmail/internal/engine/mailbox"
	"github.com/mockmail/mockmail/internal/mail/address"
)

// Verdict is what QAS finds.
type Verdict struct {
	Result mailbox.Validity
	Detail string // for verbose_output
	Role   bool   // a role that is not a technical one
	Full   bool
	Retry  time.Duration
	Clears bool // once Retry has passed, the address is verified
	Lookup time.Duration
	By     *mailbox.Rule // the mailbox that was asked, if the address is well-formed
}

// Judge weighs, in this order: the syntax, what the scenario states, what its
// timeline rules out, what QAS knows of roles and domains, and the rest of the timeline.
func Judge(book mailbox.Book, addr string) Verdict {
	if !address.Valid(addr) {
		return Verdict{Result: mailbox.Undeliverable, Detail: "syntaxFailure"}
	}
	addr = strings.ToLower(addr)
	story := book.Lookup(addr)
	local, domain := address.Split(address.Untagged(addr))
	v := Verdict{Lookup: story.Lookup, Role: isOfficeRole(local), By: story.By}
	switch {
	case story.Stated, story.Validity == mailbox.Undeliverable, story.Validity == mailbox.Unreachable:
	case isDisposable(domain):
		return v.is(mailbox.Disposable, "disposable")
	case meantDomains(domain) != nil:
		return v.is(mailbox.Illegitimate, "typoDomain")
	case domain[0] != '[' && !hasTopLevel(domain):
		return v.is(mailbox.Unreachable, "unresolvable")
	case isTechnicalRole(local):
		return v.is(mailbox.Illegitimate, "roleAccount")
	}
	v.Full, v.Retry, v.Clears = story.Full, story.Retry, story.Clears
	return v.is(story.Validity, cmp.Or(story.Detail, usualDetail(story)))
}

func (v Verdict) is(result mailbox.Validity, detail string) Verdict {
	v.Result, v.Detail = result, detail
	return v
}

func usualDetail(story mailbox.Story) string {
	switch {
	case story.Full:
		return "mailboxFull"
	case story.Validity == mailbox.Undeliverable:
		return "mailboxDoesNotExist"
	}
	return string(story.Validity)
}

// Within is the verdict of a lookup that may take no longer than timeout, and whether it ran out.
func (v Verdict) Within(timeout time.Duration) (_ Verdict, ranOut bool) {
	if v.Lookup <= timeout {
		return v, false
	}
	return Verdict{Result: mailbox.Unknown, Detail: "timeout", Role: v.Role, Retry: time.Minute, Lookup: timeout}, true
}

// Cleared is the verdict once Retry has passed, for one that Clears.
func (v Verdict) Cleared() Verdict {
	return Verdict{Result: mailbox.Verified, Detail: string(mailbox.Verified), Role: v.Role, Lookup: v.Lookup}
}

// Invalid reports a result for which QAS suggests corrections.
func (v Verdict) Invalid() bool { return v.dead() || v.Result == mailbox.Illegitimate }

func (v Verdict) dead() bool {
	return v.Result == mailbox.Undeliverable || v.Result == mailbox.Unreachable
}
