package sp247

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"slices"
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
	dated            bool // its DKIM signature has a time

	polled time.Time // the latest status request, under the world's lock
	warned bool
}

// content is the body of a send or of a compose.
type content interface {
	subject() string
	size() int
	// render writes the mail that frame describes, with frame's Fields in place of any of its own.
	render(frame mimemsg.Mail) []byte
	// shown is the bodies that a reader sees.
	shown() []mimemsg.Body
}

// readyMade is the data of a send.
type readyMade struct {
	title, ownID string
	data         []byte
}

func (d *readyMade) subject() string { return d.title }
func (d *readyMade) size() int       { return len(d.data) }

func (d *readyMade) shown() []mimemsg.Body { return mimemsg.Parse(d.data).Shown }

func (d *readyMade) render(frame mimemsg.Mail) []byte {
	header, body := mimemsg.Split(d.data)
	added := slices.DeleteFunc([]mimemsg.Field{
		{Name: "From", Value: frame.From.Header()},
		{Name: "To", Value: frame.To.Header()},
		{Name: "Date", Value: frame.Date.Format(time.RFC1123Z)},
		{Name: "Message-ID", Value: mimemsg.MessageID(frame.ID, frame.From.Address)},
	}, func(f mimemsg.Field) bool { return header.Has(f.Name) })
	// JSON has made it UTF-8
	if !header.Has("Content-Type") && !header.Has("Content-Transfer-Encoding") && !address.IsASCII(string(d.data)) {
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
	out.Write(body)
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

func (c *composed) shown() (body []mimemsg.Body) {
	for _, p := range c.bodies {
		if p.Type == "text/html" || p.Type == "text/plain" && body == nil {
			body = []mimemsg.Body{{IsHTML: p.Type == "text/html", Text: string(p.Data)}}
		}
	}
	return body
}

func (c *composed) render(frame mimemsg.Mail) []byte {
	frame.Bodies, frame.Parts = c.bodies, c.parts
	return frame.Bytes()
}

func (ml *mail) Links() []string  { return tracking.Links(ml.content.shown()) }
func (ml *mail) Images() []string { return tracking.Images(ml.content.shown()) }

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
	return fmt.Sprintf("%.10x@%s", sha256.Sum256([]byte(m.ID)), address.ASCIIDomain(ml.bounceDomain))
}

func (ml *mail) rewriter(m *message.Message) *tracking.Rewriter {
	return &tracking.Rewriter{URLs: tracking.For(ml.baseLinkURL, ml.sandboxID, m.ID), WithImages: true}
}

// untracked counts the links and images for which there is no room.
func (ml *mail) untracked(m *message.Message) int {
	if ml.baseLinkURL == "" || !tracking.MayOverflow(ml.baseLinkURL, ml.content.size()/tracking.ShortestLink) {
		return 0
	}
	return ml.rewriter(m).Untracked(ml.content.shown())
}

func (ml *mail) Source(m *message.Message) []byte {
	frame := mimemsg.Mail{
		From: mimemsg.Party{Name: ml.fromName, Address: m.From}, To: mimemsg.Party{Name: ml.toName, Address: m.To},
		Subject: m.Subject, Date: m.At, ID: m.ID,
	}
	rewriter := ml.rewriter(m)
	if ml.bounceDomain != "" {
		unsubscribe := "<mailto:" + ml.replyAddress(m) + "?subject=unsubscribe>"
		if ml.baseLinkURL != "" {
			unsubscribe += ", <" + tracking.Location(rewriter.URLs.Unsubscribe()) + ">"
		}
		frame.Fields = []mimemsg.Field{
			{Name: "Reply-To", Value: ml.replyAddress(m)}, {Name: "List-Unsubscribe", Value: unsubscribe},
		}
	}
	source := ml.content.render(frame)
	if ml.baseLinkURL != "" {
		source = mimemsg.Edit(source, rewriter.Body)
	}
	if ml.selector == "" || ml.bounceDomain == "" {
		return source
	}
	// SMTP would end the last line, and verifiers differ on a mail that lacks that.
	if !bytes.HasSuffix(source, []byte("\r\n")) {
		source = append(source, "\r\n"...)
	}
	return slices.Concat(ml.sign(source, m.At), source)
}
