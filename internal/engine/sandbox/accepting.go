package sandbox

import "github.com/mockmail/mockmail/internal/engine/message"

// DoAccepting is Do for an f that accepts some messages. Before f, and outside the lock,
// it reads the links that their timelines might click.
func (w *World) DoAccepting(messages []*message.Message, f func(*Tx)) {
	for {
		var needed map[*message.Message]int
		w.Do(func(tx *Tx) {
			if needed = tx.unknownLinks(messages); needed == nil {
				f(tx)
			}
		})
		if needed == nil {
			return
		}
		for m, n := range needed {
			m.Size += m.ReadLinks(n)
		}
	}
}

// unknownLinks has how many links each message needs, if it does not know them.
func (tx *Tx) unknownLinks(messages []*message.Message) (needed map[*message.Message]int) {
	for _, m := range messages {
		if n := tx.Mailboxes.Book(m.Vendor).LinksClicked(m.To); !m.KnowsLinks(n) {
			if needed == nil {
				needed = map[*message.Message]int{}
			}
			needed[m] = n
		}
	}
	return needed
}
