package controlapi

import (
	"context"
	"maps"
	"slices"

	"github.com/mockmail/mockmail/internal/engine/message"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
)

// BodyReader renders and decodes a mail, and returns a test for whether the mail has a text.
type BodyReader func(*message.Message) (has func(text string) bool)

// Body keeps the messages that have the text asked for. It is asked after all other filters.
func Body(name, doc string, read BodyReader) Filter[*message.Message] {
	return Filter[*message.Message]{
		Param: Param{Name: name, Doc: doc},
		search: func(s *BodySearch, text string) func(*message.Message) bool {
			s.read = read
			return s.test(text)
		},
	}
}

// BodySearch lets a Body filter run under a sandbox's lock, where no mail may be read. The filter answers from
// what Run has read outside the lock. A mail is read once. It is not safe for concurrent use.
type BodySearch struct {
	read   BodyReader
	texts  []string
	world  *sandbox.World    // whose mail it has read
	found  map[string][]bool // by a message's id, and then in the order of texts
	unread map[*message.Message]bool
}

// test takes a mail that has not been read for one that lacks the text, and notes that it is to be read.
func (s *BodySearch) test(text string) func(*message.Message) bool {
	i := slices.Index(s.texts, text)
	if i < 0 {
		i, s.texts = len(s.texts), append(s.texts, text)
	}
	if s.found == nil {
		s.found, s.unread = map[string][]bool{}, map[*message.Message]bool{}
	}
	return func(m *message.Message) bool {
		if found := s.found[m.ID]; i < len(found) {
			return found[i]
		}
		s.unread[m] = true
		return false
	}
}

// searchRounds is one to learn which mails count, one for the nearest misses among the rest, and one for the result.
// More would never end while mail keeps coming.
const searchRounds = 3

// Run calls scan under the world's lock, reads the mails that scan has asked about, and calls scan again.
// The last call has seen all mail that was there when Run began. Complete is false if it has missed later mail.
func (s *BodySearch) Run(ctx context.Context, w *sandbox.World, scan func(*sandbox.Tx)) (complete bool, err error) {
	defer func() { clear(s.unread) }() // or evicted mail would stay in memory
	if w != s.world {                  // after a reset or a restore, another mail can have the same id
		s.world = w
		clear(s.found)
	}
	for round := 1; ; round++ {
		clear(s.unread)
		w.Read(func(tx *sandbox.Tx) {
			s.forgetEvicted(tx.Messages)
			scan(tx)
		})
		if len(s.unread) == 0 || round == searchRounds {
			return len(s.unread) == 0, nil
		}
		if err := s.readUnread(ctx, w); err != nil {
			return false, err
		}
	}
}

func (s *BodySearch) readUnread(ctx context.Context, w *sandbox.World) error {
	memory := w.Memory().Turn()
	defer memory.End()
	for m := range s.unread {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := memory.Need(ctx, 2*m.Reading); err != nil { // the mail, and the text that is searched
			return err
		}
		has, found := s.read(m), s.found[m.ID]
		for _, text := range s.texts[len(found):] {
			found = append(found, has(text))
		}
		s.found[m.ID] = found
	}
	return nil
}

func (s *BodySearch) forgetEvicted(store *message.Store) {
	if len(s.found) > 2*store.Len() {
		maps.DeleteFunc(s.found, func(id string, _ []bool) bool { return store.Get(id) == nil })
	}
}
