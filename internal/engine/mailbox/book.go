package mailbox

import (
	"slices"
	"strings"
	"time"

	"github.com/mockmail/mockmail/internal/mail/address"
)

// Page is the mailboxes of one scenario file, ready for lookup. It never changes.
type Page struct {
	Mailboxes []Mailbox
	entries   []entry
	exact     map[string][]int // an address, to the entries that spell it out
	globs     []int
}

type entry struct {
	pattern address.Pattern
	story   Story
}

// NewPage indexes mailboxes whose `like` has been resolved.
func NewPage(mailboxes []Mailbox) *Page {
	p := &Page{Mailboxes: mailboxes, exact: map[string][]int{}}
	for i := range mailboxes {
		m := &mailboxes[i]
		pattern := address.Compile(m.Match)
		p.entries = append(p.entries, entry{pattern, tell(m)})
		if !pattern.Literal() {
			p.globs = append(p.globs, i)
		} else {
			p.exact[string(pattern)] = append(p.exact[string(pattern)], i)
		}
	}
	return p
}

// find returns the first entry from index `from` on that covers either spelling, or -1.
func (p *Page) find(addr, untagged string, from int) int {
	rest := func(entries []int) []int {
		start, _ := slices.BinarySearch(entries, from)
		return entries[start:]
	}
	spellings := []string{addr, untagged}
	if len(addr) == len(untagged) {
		spellings = spellings[:1]
	}
	first := -1
	for _, spelling := range spellings {
		if exact := rest(p.exact[spelling]); len(exact) > 0 && (first < 0 || exact[0] < first) {
			first = exact[0]
		}
	}
	for _, i := range rest(p.globs) {
		if first >= 0 && i > first {
			break
		}
		if slices.ContainsFunc(spellings, p.entries[i].pattern.MatchLower) {
			return i
		}
	}
	return first
}

// Book is the pages of all scenario files in force, the uppermost first.
// The last page has a mailbox for every address.
type Book []*Page

// Lookup tells the story of addr. The first mailbox that matches decides; if
// it has no timeline, that comes from the next match that has one.
func (b Book) Lookup(addr string) Story {
	addr = strings.ToLower(addr)
	untagged := address.Untagged(addr)
	var top *Story
	for _, p := range b {
		for i := p.find(addr, untagged, 0); i >= 0; i = p.find(addr, untagged, i+1) {
			story := &p.entries[i].story
			if story.Timeline != nil {
				return story.under(top)
			}
			if top == nil {
				top = story
			}
		}
	}
	return Story{}.under(top)
}

// Story is everything that a scenario says about one address.
type Story struct {
	Timeline []Step
	Validity Validity
	Stated   bool   // the scenario wrote the validity, so it outranks a vendor's own judgement
	Detail   string // the scenario's word for why
	Full     bool
	Retry    time.Duration // when asking again could help; zero if it could not
	Clears   bool          // once Retry has passed, the address is Verified
	Lookup   time.Duration
}

// retryUnreachable is the pause advised for a server that may never answer.
const retryUnreachable = 5 * time.Minute

// tell derives the validation from the timeline, so that a validator and a sender agree.
func tell(m *Mailbox) Story {
	s := Story{Timeline: m.Timeline, Validity: Verified, Lookup: m.Lookup.Std()}
	state := Queued
	for i := range m.Timeline {
		step := &m.Timeline[i]
		if state == Deferred {
			s.Retry += step.After.Std()
		}
		switch {
		case step.Do == Bounce && state == Delivered: // the server takes everything and refuses later
			s.Validity, s.Detail, s.Retry, s.Clears = Unknown, "acceptAll", 0, false
		case step.Do == Bounce:
			s.Validity, s.Retry, s.Full = Undeliverable, 0, strings.HasSuffix(step.Status, ".2.2")
			if strings.HasSuffix(step.Status, ".2.1") {
				s.Detail = "mailboxDisabled"
			}
		case step.Do == Deliver && state == Deferred:
			s.Validity, s.Retry, s.Clears = Unknown, max(s.Retry, time.Second), true
		}
		state, _ = state.Then(step.Do)
	}
	if state == Deferred {
		s.Validity, s.Retry = Unreachable, retryUnreachable
	}
	return s.stating(m.Validity, m.Detail)
}

func (s Story) stating(validity Validity, detail string) Story {
	if validity != "" && validity != s.Validity {
		s = Story{Timeline: s.Timeline, Validity: validity, Lookup: s.Lookup}
	}
	s.Stated = s.Stated || validity != ""
	if detail != "" {
		s.Detail = detail
	}
	return s
}

// under lays a mailbox without a timeline over s.
func (s Story) under(top *Story) Story {
	if top == nil {
		return s
	}
	s.Lookup = max(s.Lookup, top.Lookup)
	if top.Stated {
		return s.stating(top.Validity, top.Detail)
	}
	return s.stating("", top.Detail)
}
