package control

import (
	"bytes"
	"cmp"
	"fmt"
	"html"
	"io"
	"mime"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/base/wire"

	"github.com/mockmail/mockmail/internal/engine/message"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/mail/mimemsg"
	"github.com/mockmail/mockmail/internal/mail/otp"
	"github.com/mockmail/mockmail/internal/mail/tracking"
	"github.com/mockmail/mockmail/internal/mail/visible"
	"github.com/mockmail/mockmail/internal/simkit/controlapi"
)

type messageDetail struct {
	messageStory
	HTML        string   `json:"html"`
	Text        string   `json:"text"`
	VisibleText *string  `json:"visible_text,omitempty" doc:"What a reader sees of the HTML, if there is no text part."`
	Links       []string `json:"links" doc:"As the recipient has them, so following a tracked one records a click."`
	LinkTargets []string `json:"link_targets" doc:"Where they lead."`
}

// messageStory is the part of a detail that stays small.
type messageStory struct {
	messageView
	Code        string           `json:"one_time_code,omitempty" doc:"What the mail calls one, if anything."`
	Attachments []attachmentView `json:"attachments"`
	Timeline    []stepView       `json:"timeline" doc:"What has happened, oldest first."`
	Due         []stepView       `json:"due" doc:"What is still to happen."`
	Pending     int              `json:"pending,omitempty" doc:"After a step: its callbacks that could not be waited for."`
}

// Large implements controlapi.Bulky.
func (d messageDetail) Large() bool { return len(d.HTML)+len(d.Text) > limits.MiB }

// WriteJSON implements controlapi.Bulky.
func (d messageDetail) WriteJSON(w io.Writer) {
	_, _ = fmt.Fprintf(w, `%s,"html":`, bytes.TrimSuffix(wire.JSON(d.messageStory), []byte("}")))
	wire.WriteText(w, d.HTML)
	_, _ = io.WriteString(w, `,"text":`)
	wire.WriteText(w, d.Text)
	if d.VisibleText != nil {
		_, _ = io.WriteString(w, `,"visible_text":`)
		wire.WriteText(w, *d.VisibleText)
	}
	_, _ = io.WriteString(w, `,"links":`)
	wire.WriteArray(w, d.Links)
	_, _ = io.WriteString(w, `,"link_targets":`)
	wire.WriteArray(w, d.LinkTargets)
	_, _ = io.WriteString(w, "}")
}

type attachmentView struct {
	Name        string `json:"name"`
	ContentType string `json:"content_type"`
	Size        int    `json:"size"`
	Inline      bool   `json:"inline"`
	ContentID   string `json:"content_id,omitempty"`
}

// linkBytes is about what a link takes in the two lists, beside its text.
const linkBytes = 64

// awaitReading returns when it is the call's turn to read m, and to use so many more bytes.
func awaitReading(c *controlapi.Call, m *message.Message, more int) error {
	return c.Turn.Need(c.Request.Context(), m.Reading+more)
}

// messageToRead is findMessage for a call that goes on to render it.
func messageToRead(c *controlapi.Call) (*message.Message, error) {
	m, err := findMessage(c)
	if err != nil {
		return nil, err
	}
	return m, awaitReading(c, m, 0)
}

func source(c *controlapi.Call) ([]byte, error) {
	m, err := messageToRead(c)
	if err != nil {
		return nil, err
	}
	return m.Mail.Source(m), nil
}

func attachment(c *controlapi.Call) ([]byte, error) {
	raw, err := source(c)
	if err != nil {
		return nil, err
	}
	parts := mimemsg.Open(raw).Parts
	i, err := strconv.ParseUint(c.Var("index"), 10, 31)
	if err != nil || int(i) >= len(parts) {
		return nil, controlapi.Fail(http.StatusNotFound, "the message has %d attachments, counted from 0", len(parts))
	}
	c.Writer.Header().Set("Content-Disposition",
		mime.FormatMediaType("attachment", map[string]string{"filename": cmp.Or(parts[i].Name, "part")}))
	return parts[i].Data, nil
}

// linksOf lists a mail's links as the recipient has them, and where they lead.
// No vendor tracks those in signed content.
func linksOf(m *message.Message, parsed *mimemsg.Parsed) (links, targets []string) {
	links = tracking.Links(parsed.Shown)
	if tracked, ok := m.Mail.(message.Tracked); ok && links != nil && !parsed.Signed {
		return links, tracked.Links()
	}
	return links, links
}

// readBody renders a mail once, and returns a test for whether it has a text in any case: as it is
// written, or as a reader sees it.
func readBody(m *message.Message) (has func(text string) bool) {
	body := strings.ToLower(bodyOf(m))
	return func(text string) bool {
		return strings.Contains(body, strings.ToLower(text)) || visible.NewQuery(text).In(body)
	}
}

// bodyOf is what a search in bodies reads. It has the links' targets, since tracking takes those out of the mail.
func bodyOf(m *message.Message) string {
	parsed := mimemsg.Open(m.Mail.Source(m))
	texts := []string{parsed.Text, parsed.HTML, visible.Searchable(parsed)}
	if strings.Contains(parsed.HTML, "&") {
		texts = append(texts, html.UnescapeString(parsed.HTML))
	}
	if tracked, ok := m.Mail.(message.Tracked); ok {
		texts = append(texts, tracked.Links()...)
	}
	return strings.Join(texts, "\n")
}

func detail(c *controlapi.Call) (d messageDetail, err error) {
	m, err := messageToRead(c)
	if err != nil {
		return d, err
	}
	parsed := mimemsg.Open(m.Mail.Source(m))
	urls := strings.Count(parsed.HTML, "://") + strings.Count(parsed.Text, "://")
	if err := awaitReading(c, m, urls*linkBytes); err != nil {
		return d, err
	}
	d = messageDetail{HTML: parsed.HTML, Text: parsed.Text, Links: []string{}, LinkTargets: []string{}}
	d.Attachments, d.Code = []attachmentView{}, otp.Find(parsed)
	if strings.TrimSpace(parsed.Text) == "" {
		d.VisibleText = new(visible.Text(parsed.Shown))
	}
	if links, targets := linksOf(m, parsed); links != nil {
		d.Links, d.LinkTargets = links, targets
	}
	for _, p := range parsed.Parts {
		d.Attachments = append(d.Attachments, attachmentView{p.Name, p.Type, len(p.Data), p.Inline, p.ContentID})
	}
	c.World.Read(func(*sandbox.Tx) {
		steps := viewSteps(m, slices.Concat(m.Events, m.Due()))
		d.messageView, d.Timeline, d.Due = viewMessage(m), steps[:len(m.Events)], steps[len(m.Events):]
	})
	return d, nil
}
