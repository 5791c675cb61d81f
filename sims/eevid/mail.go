package eevid

import (
	"regexp"
	"strings"
	"time"

	"github.com/mockmail/mockmail/internal/engine/clock"
	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/engine/mailbox"
	"github.com/mockmail/mockmail/internal/engine/message"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/mail/mimemsg"
	"github.com/mockmail/mockmail/internal/simkit"
)

const (
	sourceIDHeader = "X-eEvid-SourceID"
	maxSourceID    = 60 // characters
)

// The types of a record.
const (
	outgoing = "OUT"
	incoming = "IN"
	filed    = "FILE"
)

// letter is a mail as it came in, which its recipients' records share.
type letter struct {
	source    []byte
	past      *pastMail // in place of the source, in a history
	size      int
	reading   int // as message.Message has it
	subject   string
	sourceID  string
	messageID string
	files     []string
	broken    bool
}

// mail is one record's side of a letter.
type mail struct {
	*letter
	kind string
	txID string
}

// pastMail is what an invented mail has beside its message's fields. It is rendered only when somebody reads it.
type pastMail struct {
	FromName string `cbor:"from_name"`
	ToName   string `cbor:"to_name"`
	Text     string `cbor:"text"`
	HTML     string `cbor:"html"`
}

func (ml *mail) Source(m *message.Message) []byte {
	if ml.past == nil {
		return ml.source
	}
	invented := mimemsg.Mail{
		From:    mimemsg.Party{Name: ml.past.FromName, Address: m.From},
		To:      mimemsg.Party{Name: ml.past.ToName, Address: m.To},
		Subject: m.Subject, Date: m.At, ID: m.Ref, Fields: []mimemsg.Field{{Name: sourceIDHeader, Value: m.Ref}},
		Bodies: []mimemsg.Part{mimemsg.Text(ml.past.Text), mimemsg.HTML(ml.past.HTML)},
	}
	return invented.Bytes()
}

var alphanumeric = regexp.MustCompile(`^[A-Za-z0-9]*$`)

func readLetter(source []byte) (l *letter, findings []*journal.Finding) {
	parsed := mimemsg.Parse(source)
	l = &letter{
		source: source, size: len(source), subject: parsed.Subject, files: []string{},
		sourceID: mimemsg.DecodeText(parsed.Header.Get(sourceIDHeader)), messageID: parsed.Header.Get("Message-Id"),
		broken: parsed.Flaws.Broken(), reading: 2 * (len(source) + len(parsed.HTML) + len(parsed.Text)),
	}
	for _, p := range parsed.Parts {
		if p.Name != "" {
			l.files = append(l.files, p.Name)
		}
	}
	findings = simkit.FlawsOf("the mail", parsed.Flaws, "; its status will be H, not S")
	if !alphanumeric.MatchString(l.sourceID) {
		findings = append(findings,
			badSourceID.Found("%s %q has more than letters and digits", sourceIDHeader, l.sourceID))
	}
	if id := []rune(l.sourceID); len(id) > maxSourceID {
		l.sourceID = string(id[:maxSourceID])
		findings = append(findings,
			badSourceID.Found("%s has %d characters, and is cut to %q", sourceIDHeader, len(id), l.sourceID))
	}
	return l, findings
}

// delivery is one recipient of a mail, and whose record that makes.
type delivery struct {
	account string
	kind    string
	to      string
}

// register makes the record of one of so many recipients.
func (l *letter) register(tx *sandbox.Tx, from string, d delivery, sharers int) (*message.Message, message.Plan) {
	stream := tx.IDs(name)
	m := &message.Message{
		ID: strings.ToUpper(stream.Hex(6)), Vendor: name, Account: d.account, Ref: l.sourceID,
		From: from, To: d.to, Subject: l.subject, Size: l.size / sharers, Reading: l.reading,
		Mail: &mail{letter: l, kind: d.kind, txID: stream.UUID()},
	}
	if d.kind == filed { // it goes to no mailbox
		return m, message.Plan{Timeline: []mailbox.Step{
			{After: clock.Duration(time.Second), Do: mailbox.Deliver, Code: 250, Status: "2.0.0", Reason: "Registered"},
		}}
	}
	return m, tx.Plan(m, configOf(tx).Quirks.tryFor())
}

func backfill(tx *sandbox.Tx, email string, h sandbox.PastMail) {
	l := &letter{
		past: &pastMail{h.FromName, h.ToName, h.Text, h.HTML}, size: len(h.Text) + len(h.HTML) + 500,
		subject: h.Subject, sourceID: h.Ref, files: []string{},
	}
	tx.Accept(l.register(tx, email, delivery{email, outgoing, h.To}, 1))
}
