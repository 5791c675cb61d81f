package sandbox

import (
	"crypto/sha256"
	"strings"

	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/engine/message"
)

// fingerprint is what two sends of the same mail have in common.
type fingerprint struct {
	vendor, account string
	mail            [sha256.Size]byte
}

// fingerprintOf leaves out the reference and the body, in which clients put fresh ids and dates.
func fingerprintOf(m *message.Message, more ...string) fingerprint {
	parts := append([]string{m.From, strings.ToLower(m.To), m.Subject}, more...)
	return fingerprint{m.Vendor, m.Account, sha256.Sum256([]byte(strings.Join(parts, "\n")))}
}

// confirmedFingerprintOf is for a mail that its sender has found by a query. A further mail with
// the same subject may then be a new one, such as a second one-time code, so the reference counts.
func confirmedFingerprintOf(m *message.Message) fingerprint { return fingerprintOf(m, m.Ref) }

// contentComparer is Mail of a vendor that has no references.
type contentComparer interface {
	SameContent(other message.Mail) bool
}

// ReplyLost notes messages whose sender cannot know that they were accepted.
func (tx *Tx) ReplyLost(messages []*message.Message) {
	if tx.unsure == nil || len(tx.unsure) > tx.Limits().Journal {
		tx.unsure = map[fingerprint]string{}
	}
	for _, m := range messages {
		tx.unsure[fingerprintOf(m)] = m.ID
	}
}

// SenderInDoubt reports that the reply to the send of m was lost, or that a fault is still holding it back.
func (tx *Tx) SenderInDoubt(m *message.Message) bool {
	_, lost := tx.unsure[fingerprintOf(m)]
	_, confirmed := tx.unsure[confirmedFingerprintOf(m)]
	return lost || confirmed || m.Hold.Delayed()
}

// ConfirmSend notes that the reply to a query has shown m to its sender.
func (tx *Tx) ConfirmSend(m *message.Message) {
	if len(tx.unsure) == 0 {
		return
	}
	if unconfirmed := fingerprintOf(m); tx.unsure[unconfirmed] == m.ID {
		delete(tx.unsure, unconfirmed)
		tx.unsure[confirmedFingerprintOf(m)] = m.ID
	}
}

// checkDuplicate reports m if it repeats a mail whose reply was lost.
func (tx *Tx) checkDuplicate(m *message.Message) {
	if len(tx.unsure) == 0 {
		return
	}
	key := fingerprintOf(m)
	first, again := tx.unsure[key]
	if !again {
		key = confirmedFingerprintOf(m)
		first, again = tx.unsure[key]
		again = again && !contentDiffers(m, tx.Messages.Get(first))
	}
	if again {
		delete(tx.unsure, key)
		f := journal.DuplicateSend.Found("%s gets %q twice: it was accepted as %s, "+
			"that reply was lost, and it was sent again", m.To, m.Subject, first)
		f.MessageID = m.ID
		tx.Report(m.Vendor, f)
	}
}

func contentDiffers(m, earlier *message.Message) bool {
	mail, compares := m.Mail.(contentComparer)
	return compares && earlier != nil && !mail.SameContent(earlier.Mail)
}

// FaultedRequests lists those to a vendor that a fault has hit, newest first. They can be read without the lock.
func (tx *Tx) FaultedRequests(vendor string) (requests []*journal.Request) {
	for r := range tx.Journal.Requests.Newest() {
		if r.Vendor == vendor && len(r.Faults) > 0 {
			requests = append(requests, r)
		}
	}
	return requests
}
