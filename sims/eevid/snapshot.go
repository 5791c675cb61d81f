package eevid

import (
	"cmp"

	"github.com/mockmail/mockmail/internal/engine/fault"
	"github.com/mockmail/mockmail/internal/engine/message"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/engine/snapshot"
)

// eEvidence's folder of a snapshot.
type (
	savedMeter struct {
		Email string           `cbor:"email"`
		Meter fault.SavedMeter `cbor:"meter"`
	}
	savedMail struct {
		Letter snapshot.Shared[savedLetter] `cbor:"letter"`
		Kind   string                       `cbor:"kind"`
		TxID   string                       `cbor:"tx_id"`
	}
	savedLetter struct {
		Source    []byte    `cbor:"source,omitempty"`
		Past      *pastMail `cbor:"past,omitempty"`
		Size      int       `cbor:"size"`
		MessageID string    `cbor:"message_id,omitempty"`
		Files     []string  `cbor:"files,omitempty"`
		Broken    bool      `cbor:"broken,omitempty"`
	}
)

func save(tx *sandbox.Tx, messages []*message.Message, out *snapshot.Folder) {
	snapshot.PutMap(out, "meters", metersOf(tx), func(email string, m *fault.Meter) savedMeter {
		return savedMeter{email, m.Save()}
	})
	letters := snapshot.Numbering[*letter]{}
	snapshot.PutEach(out, "mails", messages, func(m *message.Message) savedMail {
		ml := m.Mail.(*mail)
		return savedMail{Kind: ml.kind, TxID: ml.txID, Letter: snapshot.Share(letters, ml.letter, func() *savedLetter {
			return &savedLetter{ml.source, ml.past, ml.size, ml.messageID, ml.files, ml.broken}
		})}
	})
}

func load(tx *sandbox.Tx, in *sandbox.Loading) error {
	err := snapshot.Each(in.Source, "meters", func(v *savedMeter) (err error) {
		metersOf(tx)[in.Account(v.Email)], err = v.Meter.Load()
		return err
	})
	var letters []*letter
	return cmp.Or(err, sandbox.LoadMails(in, "mails", func(m *message.Message, v *savedMail) (message.Mail, error) {
		l, err := snapshot.Resolve(&letters, v.Letter, func(l *savedLetter) (*letter, error) {
			return &letter{
				source: l.Source, past: l.Past, size: l.Size, reading: m.Reading, subject: m.Subject, sourceID: m.Ref,
				messageID: l.MessageID, files: append([]string{}, l.Files...), broken: l.Broken,
			}, nil
		})
		return &mail{letter: l, kind: v.Kind, txID: v.TxID}, err
	}))
}
