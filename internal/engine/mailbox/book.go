package mailbox

import (
	"iter"
	"slices"
	"strings"
	"time"

	"github.com/mockmail/mockmail/internal/engine/rule"
	"github.com/mockmail/mockmail/internal/mail/address"
)

// page is mailboxes that are ready for lookup. It never changes.
type page struct {
	entries []entry
	exact   map[string][]int // an address, to the entries that spell it out
	globs   []int
}

type entry struct {
	glob   address.Glob
	story  Story
	window rule.Span // a copy, since a Book is read outside the sandbox's lock
}

func newPage(rules []*Rule) *page {
	p := &page{entries: make([]entry, len(rules)), exact: map[string][]int{}}
	for i, r := range rules {
		p.entries[i] = entry{glob: address.NewGlob(r.Match), story: tell(&r.Mailbox)}
		p.entries[i].story.By = r
		if r.Conditional(r.Phase) {
			p.entries[i].window = r.Window
		}
		if pattern := address.Compile(r.Match); pattern.Literal() {
			p.exact[string(pattern)] = append(p.exact[string(pattern)], i)
		} else {
			p.globs = append(p.globs, i)
		}
	}
	return p
}

// matches yields, in order, the entries that cover either spelling of an address.
func (p *page) matches(addr, untagged string, yield func(*entry) bool) bool {
	tagged, exact := len(addr) != len(untagged), p.exact[addr]
	if tagged && p.exact[untagged] != nil {
		exact = slices.Sorted(slices.Values(slices.Concat(exact, p.exact[untagged])))
	}
	for globs := p.globs; len(exact)+len(globs) > 0; {
		var e *entry
		covers := true
		if len(globs) == 0 || len(exact) > 0 && exact[0] < globs[0] {
			e, exact = &p.entries[exact[0]], exact[1:]
		} else {
			e, globs = &p.entries[globs[0]], globs[1:]
			covers = e.glob.Allows(addr) || tagged && e.glob.Allows(untagged)
		}
		if covers && !yield(e) {
			return false
		}
	}
	return true
}

// Book is mailboxes as one vendor finds them at one time, for a question that is about an
// address and not about a mail. It never changes, and its last page has a mailbox for every address.
type Book struct {
	pages  [2]*page
	vendor string
	at     time.Time
}

// NewBook has mailboxes that are in no sandbox, whose `like` has been resolved.
func NewBook(mailboxes []Mailbox) Book {
	rules := make([]*Rule, len(mailboxes))
	for i := range mailboxes {
		rules[i] = &Rule{Mailbox: mailboxes[i]}
	}
	return Book{pages: [2]*page{new(page), newPage(rules)}}
}

// Over lays the mailboxes that always apply, of some that are in no sandbox, over the last page of b.
func (b Book) Over(mailboxes []Mailbox) Book {
	always := slices.DeleteFunc(slices.Clone(mailboxes), func(m Mailbox) bool { return m.Conditional("") })
	b.pages[0] = NewBook(always).pages[1]
	return b
}

func (b Book) matches(addr string) iter.Seq[*entry] {
	return func(yield func(*entry) bool) {
		addr := strings.ToLower(addr)
		untagged := address.Untagged(addr)
		_ = b.pages[0].matches(addr, untagged, yield) && b.pages[1].matches(addr, untagged, yield)
	}
}

// Lookup tells the story of addr. The first mailbox that matches decides; if it has no timeline, that
// comes from the next match that has one. It heeds a vendor and a window, and passes over any other condition.
func (b Book) Lookup(addr string) Story {
	var top *Story
	for e := range b.matches(addr) {
		switch m := &e.story.By.Mailbox; {
		case m.NeedsMail(), !rule.Wider(m.Vendor, b.vendor), !e.window.Has(b.at):
		case m.Timeline != nil:
			return e.story.under(top)
		case top == nil:
			top = &e.story
		}
	}
	return Story{}.under(top)
}
