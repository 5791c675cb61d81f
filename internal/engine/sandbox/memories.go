package sandbox

import (
	"cmp"
	"crypto/sha256"
	"time"

	"github.com/mockmail/mockmail/internal/engine/mailbox"
	"github.com/mockmail/mockmail/internal/engine/scenario"
	"github.com/mockmail/mockmail/internal/engine/snapshot"
)

// What a world remembers beside its logs, as a snapshot has it.
type (
	savedPause struct {
		Request     uint64    `cbor:"request"`
		Header      string    `cbor:"header"`
		Given       time.Time `cbor:"given"`
		Ends        time.Time `cbor:"ends"`
		EndsOnClock time.Time `cbor:"ends_on_clock"`
	}
	savedNews struct {
		Address string         `cbor:"address"`
		Vendor  string         `cbor:"vendor"`
		Account string         `cbor:"account"`
		Message string         `cbor:"message"`
		Action  mailbox.Action `cbor:"action"`
	}
	savedUnsure struct {
		Vendor  string            `cbor:"vendor"`
		Account string            `cbor:"account"`
		Mail    [sha256.Size]byte `cbor:"mail"`
		Message string            `cbor:"message"`
	}
	savedHistory struct {
		Vendor  string `cbor:"vendor"`
		Account string `cbor:"account"`
		Count   int    `cbor:"count"`
	}
)

func (tx *Tx) saveMemories(f *snapshot.Folder) {
	snapshot.PutMap(f, "pauses", tx.conduct.pauses, func(id uint64, p pause) savedPause {
		return savedPause{id, p.header, p.given, p.ends, p.endsOnClock}
	})
	snapshot.PutMap(f, "told", tx.conduct.told, func(address string, n news) savedNews {
		return savedNews{address, n.vendor, n.account, n.message, n.action}
	})
	snapshot.PutMap(f, "unsure", tx.unsure, func(p fingerprint, message string) savedUnsure {
		return savedUnsure{p.vendor, p.account, p.mail, message}
	})
	snapshot.PutMap(f, "histories", tx.filled, func(h scenario.History, count int) savedHistory {
		return savedHistory{h.Vendor, h.Account, count}
	})
}

func (tx *Tx) loadMemories(in *snapshot.Source, r scenario.Renaming) error {
	c := &tx.conduct
	c.pauses, c.told, tx.unsure = map[uint64]pause{}, map[string]news{}, map[fingerprint]string{}
	return cmp.Or(
		snapshot.Each(in, "pauses", func(p *savedPause) error {
			c.pauses[p.Request] = pause{p.Header, p.Given, p.Ends, p.EndsOnClock}
			if p.Ends.After(c.lastPause) {
				c.lastPause = p.Ends
			}
			return nil
		}),
		snapshot.Each(in, "told", func(n *savedNews) error {
			c.told[n.Address] = news{n.Vendor, r.Of(n.Vendor, n.Account), n.Message, n.Action}
			return nil
		}),
		snapshot.Each(in, "unsure", func(u *savedUnsure) error {
			tx.unsure[fingerprint{u.Vendor, r.Of(u.Vendor, u.Account), u.Mail}] = u.Message
			return nil
		}),
		snapshot.Each(in, "histories", func(h *savedHistory) error {
			tx.filled[scenario.History{Vendor: h.Vendor, Account: r.Of(h.Vendor, h.Account)}] = h.Count
			return snapshot.Counts(h.Count)
		}),
	)
}
