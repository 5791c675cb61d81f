package sp247

import (
	"encoding/json"
	"fmt"
	"net/http"
	"time"

	"github.com/mockmail/mockmail/internal/base/wire"
	"github.com/mockmail/mockmail/internal/engine/message"
	"github.com/mockmail/mockmail/internal/engine/rule"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/mail/mimemsg"
	"github.com/mockmail/mockmail/internal/simkit"
)

const (
	advisedRequestBytes = 20_000_000
	bodyFactor          = 5
	readingFactor       = 7 // for writing, tracking, signing and reading
)

type sendItem struct {
	envelope
	Data string `json:"data"`
}

type receipt struct {
	MessageID string `json:"messageId"`
	RefID     string `json:"refId"`
	result
}

func (s simulator) send(x *simkit.Exchange, a *account) {
	submit(s, x, a, func(item *sendItem) (*envelope, content, *rejection) {
		if item.Data == "" {
			return &item.envelope, nil, invalid(invalidParameter, "data is missing")
		}
		data := []byte(item.Data)
		parsed := mimemsg.Parse(data)
		x.Find(simkit.FlawsOf("data for "+item.ToAddress, parsed.Flaws, "")...)
		ready := &readyMade{title: parsed.Subject, ownID: parsed.Header.Get("Message-Id"), data: mimemsg.CRLF(data)}
		return &item.envelope, ready, nil
	})
}

// submit queues an array of items: all of them, or if one is bad, none.
func submit[T any](s simulator, x *simkit.Exchange, a *account, read func(*T) (*envelope, content, *rejection)) {
	var items []T
	if err := x.Decode(&items); err != nil {
		invalid(invalidParameter, "%s%v", unreadableItem[T](x.Body), err).send(x)
		return
	}
	if len(items) == 0 {
		invalid(invalidParameter, "the array has no mail in it").send(x)
		return
	}
	if len(x.Body) >= advisedRequestBytes {
		x.Find(largeRequest.Found("the request has %d bytes", len(x.Body)))
	}
	messages := make([]*message.Message, len(items))
	for i := range items {
		e, body, badContent := read(&items[i])
		o, r := e.check(x, a)
		if r == nil {
			r = badContent
		}
		if r != nil {
			r.why = fmt.Sprintf("item %d: %s, so the whole request is rejected", i, r.why)
			r.send(x)
			return
		}
		messages[i] = s.newMessage(x.World.SandboxID(), a, e, o, body)
	}
	receipts := make([]receipt, len(messages))
	x.World.DoAccepting(messages, func(tx *sandbox.Tx) {
		for i, m := range messages {
			x.Accept(tx, m, identify(tx, m))
			receipts[i] = receipt{m.ID, m.Ref, queued.result()}
		}
	})
	for _, m := range messages {
		x.CheckTracking(m, m.Mail.(*mail).untracked(m))
	}
	x.JSON(http.StatusOK, receipts)
}

// unreadableItem names the first item that cannot be decoded, if the array itself can.
func unreadableItem[T any](body []byte) string {
	var items []json.RawMessage
	_, _ = wire.Decode(body, &items) // without items there is none to name
	for i, item := range items {
		if _, err := wire.Decode(item, new(T)); err != nil {
			return fmt.Sprintf("item %d: ", i)
		}
	}
	return ""
}

func (s simulator) newMessage(sandboxID string, a *account, e *envelope, o order, body content) *message.Message {
	return &message.Message{
		Vendor: name, Account: a.Username, Ref: e.RefID, From: e.FromAddress, To: e.ToAddress,
		Subject: body.subject(),
		Size:    mailOverhead + body.size() + len(e.RefID) + len(e.FromName) + len(e.ToName) + len(o.baseLinkURL),
		Reading: readingFactor * body.size(),
		Mail: &mail{
			simulator: s, sandboxID: sandboxID, order: o, fromName: e.FromName, toName: e.ToName, content: body,
		},
	}
}

// identify gives m its id, and returns its plan.
func identify(tx *sandbox.Tx, m *message.Message) message.Plan {
	ml := m.Mail.(*mail)
	m.ID = tx.IDs(name).Base64(18)
	// Verifiers refuse a time that is ahead of their own, real clock, and the tag is optional.
	ml.dated = tx.Clock.Now().Unix() <= time.Now().Unix()
	plan := tx.Plan(m, 0)
	plan.Start, plan.GiveUp = ml.start, ml.expires
	return plan
}

// mailsOf reads the items of send and of compose alike.
func mailsOf(x *simkit.Exchange) (mails []rule.Mail) {
	var items []struct {
		sendItem
		Content struct {
			Subject string `json:"subject"`
		} `json:"content"`
	}
	_, _ = wire.Decode(x.Body, &items) // the handler reports what is wrong with it
	for _, item := range items {
		m := rule.Mail{From: item.FromAddress, To: item.ToAddress, Subject: item.Content.Subject}
		if x.Entry.Operation == "send" {
			m.Subject = mimemsg.Subject([]byte(item.Data))
		}
		mails = append(mails, m)
	}
	return mails
}

// backfill numbers the references, so that a test can ask for them.
func (s simulator) backfill(tx *sandbox.Tx, user string, h sandbox.PastMail) {
	a, count := configOf(tx).find(user), &stateOf(tx).invented
	*count++
	e := &envelope{FromAddress: h.From, FromName: h.FromName,
		ToAddress: h.To, ToName: h.ToName, RefID: fmt.Sprintf("history-%d", *count)}
	o := order{platformID: a.PlatformID, partnerID: a.PartnerID, start: h.At, expires: h.At.Add(defaultValidity)}
	m := s.newMessage(tx.SandboxID(), a, e, o,
		&composed{title: h.Subject, bodies: []mimemsg.Part{mimemsg.Text(h.Text), mimemsg.HTML(h.HTML)}})
	tx.Accept(m, identify(tx, m))
}
