package mailbox

import (
	"fmt"

	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/engine/rule"
)

// Rule is a Mailbox at work, with its counters. The Mailbox never changes.
type Rule struct {
	Mailbox
	rule.State
}

// Written implements rule.Armed.
func (r *Rule) Written() Mailbox { return r.Mailbox }

// BuiltIn reports a mailbox that all sandboxes share, and that therefore counts nothing.
func (r *Rule) BuiltIn() bool { return r.ID == "" }

// Validated counts the validations that the mailbox has decided.
func (r *Rule) Validated(n int) {
	if r != nil && !r.BuiltIn() {
		r.Seen += n
		r.Hit(n)
	}
}

// Set is the mailboxes of one sandbox, over the built-in ones. It is not safe for concurrent use.
type Set struct {
	rule.Roster[Mailbox, *Rule]
	book    Book
	indexed int // the revision that the book has
}

// NewSet returns a set that has only the built-in mailboxes.
func NewSet(stage *rule.Stage, builtIn Book) *Set {
	arm := func(line rule.Line[Mailbox]) *Rule {
		r := &Rule{Mailbox: line.Spec}
		if m := line.Spec; m.Conditional(line.Phase) {
			m.Conditions = rule.Portable(m.Conditions, stage.First)
			r.Title = m.AsWritten()
		}
		return r
	}
	roster := rule.Roster[Mailbox, *Rule]{
		Stage: stage, Kind: rule.Mailbox, Make: arm, CheckRoom: checkRoom, AddedFirst: true,
	}
	return &Set{Roster: roster, book: builtIn}
}

func checkRoom(_, added int) error {
	if added >= limits.AddedMailboxes {
		return fmt.Errorf("at most %d mailboxes can be added to a sandbox; delete some first", limits.AddedMailboxes)
	}
	return nil
}

// Book is the mailboxes as a vendor finds them now.
func (s *Set) Book(vendor string) Book {
	if s.indexed != s.Revision() {
		s.book.pages[0], s.indexed = newPage(s.All()), s.Revision()
	}
	return Book{s.book.pages, vendor, s.Stage.Clock.Now()}
}

// Decide returns the mailbox whose timeline a mail gets now. Each one that is asked on the way counts the mail.
func (s *Set) Decide(vendor, account string, mail rule.Mail) *Rule {
	book, lowered := s.Book(vendor), false
	for e := range book.matches(mail.To) {
		r := e.story.By
		switch {
		case r.Timeline == nil:
			continue
		case r.BuiltIn():
			return r
		case !lowered:
			mail, lowered = mail.Lower(), true
		}
		if r.Covers(&mail) && r.Serves(vendor, account, book.at) && r.Turn() {
			r.Hit(1)
			return r
		}
	}
	panic("no built-in mailbox takes every address")
}
