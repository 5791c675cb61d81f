package scenario

import (
	"maps"
	"slices"
	"sync"

	"github.com/mockmail/mockmail/internal/engine/mailbox"
)

// BuiltIn lists the mailboxes of scenarios/default.yaml, which has nothing else and names no vendor.
var BuiltIn = sync.OnceValue(func() []mailbox.Mailbox {
	layer, err := new(Loader).Shipped("default")
	if err != nil {
		panic(err) // the file is part of the binary
	}
	lender := &lender{named: map[string]*mailbox.Mailbox{}}
	for i := range layer.doc.Mailboxes {
		if err := lender.resolve(&layer.doc.Mailboxes[i]); err != nil {
			panic(err)
		}
	}
	return layer.doc.Mailboxes
})

// BuiltInBook is BuiltIn, ready for lookup.
var BuiltInBook = sync.OnceValue(func() mailbox.Book { return mailbox.NewBook(BuiltIn()) })

// lender is the mailboxes that a `like` can name.
type lender struct {
	named map[string]*mailbox.Mailbox
	under func() mailbox.Book
}

func newLender() *lender {
	l, builtIn := &lender{named: map[string]*mailbox.Mailbox{}}, BuiltIn()
	for i := range builtIn {
		l.offer(&builtIn[i])
	}
	return l
}

// over says which mailboxes, beside the built-in ones, lie under those that are resolved next.
func (l *lender) over(mailboxes []mailbox.Mailbox) {
	l.under = sync.OnceValue(func() mailbox.Book { return BuiltInBook().Over(mailboxes) })
}

func (l *lender) offer(m *mailbox.Mailbox) {
	if m.Name != "" {
		l.named[m.Name] = m
	}
}

// resolve fills m from the mailbox that it is like, and offers it to later ones.
func (l *lender) resolve(m *mailbox.Mailbox) error {
	defer l.offer(m)
	if m.Like == "" {
		return nil
	}
	other := l.named[m.Like]
	if other == nil {
		return among("like", "mailbox", m.Like, slices.Sorted(maps.Keys(l.named)))
	}
	m.Borrow(other)
	if m.Timeline == nil { // "like: disposable" means delivered, whatever matches next
		m.Timeline = l.under().Lookup(other.Match).Timeline
	}
	return nil
}
