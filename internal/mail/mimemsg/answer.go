package mimemsg

import (
	"github.com/mockmail/mockmail/internal/mail/address"
)

// Original is the mail that an answer is about.
type Original struct {
	Recipient string
	ReturnTo  string
	Subject   string
	MessageID string // the header's value
	Header    []byte // its lines, if a bounce is to return them
}

// answer is a mail back from the recipient. It has no date or id yet.
func (o Original) answer(subject, text string) Mail {
	m := Mail{
		From: Party{Address: o.Recipient}, To: Party{Address: o.ReturnTo},
		Subject: subject + o.Subject, Bodies: []Part{Text(text)},
	}
	if o.MessageID != "" && address.IsASCII(o.MessageID) {
		m.Fields = []Field{{"In-Reply-To", o.MessageID}, {"References", o.MessageID}}
	}
	return m
}

func (o Original) automatic(subject, text string) Mail {
	m := o.answer(subject, text)
	m.Fields = append(m.Fields, Field{"Auto-Submitted", "auto-replied"})
	return m
}

// Reply is an answer that the recipient wrote.
func (o Original) Reply(text string) Mail { return o.answer("Re: ", text) }

// AutoReply is an automatic answer, such as an out-of-office notice.
func (o Original) AutoReply(text string) Mail { return o.automatic("Automatic reply: ", text) }
