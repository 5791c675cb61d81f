package sp247

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/emersion/go-message/textproto"

	"github.com/mockmail/mockmail/internal/engine/message"
	"github.com/mockmail/mockmail/internal/mail/address"
	"github.com/mockmail/mockmail/internal/mail/mimemsg"
	"github.com/mockmail/mockmail/internal/mail/tracking"
)

// mailOverhead is about the size of a mail struct.
const mailOverhead = 300

// mail is an accepted item. Its MIME is rendered only when somebody reads it.
type mail struct {
	simulator
	order
	sandboxID        string
	fromName, toName string
	content          content

	polled time.Time // the latest status request, under the world's lock
	warned bool

	signing   sync.Once // a signature has the real time in it, so it is made once
	signature []byte
}

// content is the body of a send or of a compose.
type content interface {
	subject() string
	size() int
	// render writes the mail that frame describes, with frame's Fields in place of any of its own.
	render(frame mimemsg.Mail) []byte
	// text returns its HTML and its plain body.
	text() (html, plain string)
}

// readyMade is the data of a send.
type readyMade struct{ title, ownID, data string }

func (d *readyMade) subject() string { return d.title }
func (d *readyMade) size() int       { return len(d.data) }

func (d *readyMade) text() (html, plain string) {
	parsed := mimemsg.Parse([]byte(d.data))
	return parsed.HTML, parsed.Text
}

func (d *readyMade) render(frame mimemsg.Mail) []byte {
	header, body, _ := mimemsg.ReadHeader(strings.NewReader(d.data)) // send has read it before
	added := slices.DeleteFunc([]mimemsg.Field{
		{Name: "From", Value: frame.From.Header()},
		{Name: "To", Value: frame.To.Header()},
		{Name: "Date", Value: frame.Date.Format(time.RFC1123Z)},
		{Name: "Message-ID", Value: mimemsg.MessageID(frame.ID, frame.From.Address)},
	}, func(f mimemsg.Field) bool { return header.Has(f.Name) })
	// JSON has made it UTF-8
	if !header.Has("Content-Type") && !header.Has("Content-Transfer-Encoding") && !address.IsASCII(d.data) {
		added = append(added, mimemsg.Field{Name: "Content-Type", Value: "text/plain; charset=utf-8"},
			mimemsg.Field{Name: "Content-Transfer-Encoding", Value: "8bit"})
		if !header.Has("Mime-Version") {
			added = append(added, mimemsg.Field{Name: "MIME-Version", Value: "1.0"})
		}
	}
	for _, f := range frame.Fields {
		header.Del(f.Name)
	}
	out := bytes.NewBuffer(mimemsg.Header(append(added, frame.Fields...)))
	_ = textproto.WriteHeader(out, header) // it is written as it was read, into memory
	_, _ = io.Copy(out, body)
	return out.Bytes()
}

// composed is the files of a compose.
type composed struct {
	title         string
	bodies, parts []mimemsg.Part
}

func (c *composed) subject() string { return c.title }

func (c *composed) size() (total int) {
	for _, p := range slices.Concat(c.bodies, c.parts) {
		total += len(p.Data) + len(p.Name) + 100
	}
	return total
}

func (c *composed) text() (html, plain string) {
	for _, p := range c.bodies {
		switch p.Type {
		case "text/html":
			html = string(p.Data)
		case "text/plain":
			plain = string(p.Data)
		}
	}
	return html, plain
}

func (c *composed) render(frame mimemsg.Mail) []byte {
	frame.Bodies, frame.Parts = c.bodies, c.parts
	return frame.Bytes()
}

func (ml *mail) Links() []string { return tracking.Links(ml.content.text()) }

// messageID is the header that an answer refers to.
func (ml *mail) messageID(m *message.Message) string {
	if ready, ok := ml.content.(*readyMade); ok && ready.ownID != "" {
		return ready.ownID
	}
	return mimemsg.MessageID(m.ID, m.From)
}

// replyAddress is where answers go: to LINK if there is a bounceDomain.
func (ml *mail) replyAddress(m *message.Message) string {
	if ml.bounceDomain == "" {
		return m.From
	}
	return fmt.Sprintf("%.10x@%s", sha256.Sum256([]byte(m.ID)), ml.bounceDomain)
}

func (ml *mail) Source(m *message.Message) []byte {
	frame := mimemsg.Mail{
		From: mimemsg.Party{Name: ml.fromName, Address: m.From}, To: mimemsg.Party{Name: ml.toName, Address: m.To},
		Subject: m.Subject, Date: m.At, ID: m.ID,
	}
	urls := tracking.For(ml.baseLinkURL, ml.sandboxID, m.ID)
	if ml.bounceDomain != "" {
		unsubscribe := "<mailto:" + ml.replyAddress(m) + "?subject=unsubscribe>"
		if ml.baseLinkURL != "" {
			unsubscribe += ", <" + tracking.Location(urls.Unsubscribe()) + ">"
		}
		frame.Fields = []mimemsg.Field{
			{Name: "Reply-To", Value: ml.replyAddress(m)}, {Name: "List-Unsubscribe", Value: unsubscribe},
		}
	}
	source := ml.content.render(frame)
	if ml.baseLinkURL != "" {
		if html, _ := ml.content.text(); html != "" {
			source = mimemsg.EditBody(source, "text/html", urls.HTML)
		} else {
			source = mimemsg.EditBody(source, "text/plain", urls.Text)
		}
	}
	if ml.selector == "" || ml.bounceDomain == "" {
		return source
	}
	ml.signing.Do(func() { ml.signature = ml.sign(source, ml.bounceDomain, ml.selector) })
	return slices.Concat(ml.signature, source)
}
