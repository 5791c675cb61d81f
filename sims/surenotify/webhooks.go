package surenotify

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strconv"
	"time"

	"github.com/mockmail/mockmail/internal/base/suggest"
	"github.com/mockmail/mockmail/internal/base/wire"
	"github.com/mockmail/mockmail/internal/engine/callback"
	"github.com/mockmail/mockmail/internal/engine/message"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/simkit"
)

const (
	signatureHeader = "X-Surenotify-Signature"
	firstType       = 3
	lastType        = 7
)

// webhookEvents names the types from firstType on.
func webhookEvents() []string { return []string{"delivery", "open", "click", "bounce", "complaint"} }

type webhook struct {
	Type       int    `json:"type"`
	Domain     string `json:"domain"`
	URL        string `json:"url"`
	CreateDate string `json:"createDate"`
}

type webhookRequest struct {
	Type int    `json:"type"`
	URL  string `json:"url"`
}

func newWebhook(kind int, url string, created time.Time) *webhook {
	return &webhook{kind, "default", url, created.Format(time.RFC3339)}
}

func (c customer) webhook(kind int) *webhook {
	if hook, changed := c.changes().webhooks[kind]; changed {
		return hook
	}
	if url := c.account().Webhooks.urls()[kind-firstType]; url != "" {
		return newWebhook(kind, url, c.tx.Began)
	}
	return nil
}

func decodeWebhook(x *simkit.Exchange) (req webhookRequest, err error) {
	err = x.Decode(&req)
	if err == nil && (req.Type < firstType || req.Type > lastType) {
		err = errors.New("type must be 3 (delivery), 4 (open), 5 (click), 6 (bounce) or 7 (complaint)")
	}
	return req, err
}

func setWebhook(x *simkit.Exchange, key string) {
	req, err := decodeWebhook(x)
	if req.Type < firstType || req.Type > lastType {
		badWebhook(x, "type", err)
		return
	}
	if err == nil {
		err = callback.CheckURL(req.URL)
	}
	if err != nil {
		badWebhook(x, "url", err)
		return
	}
	x.World.Do(func(tx *sandbox.Tx) { customer{tx, key}.register(req.Type, req.URL) })
	x.JSON(http.StatusOK, outcome{Success: true})
}

func (c customer) register(kind int, url string) {
	hook := newWebhook(kind, url, c.tx.Clock.Now())
	if old := c.webhook(kind); old != nil {
		hook.CreateDate = old.CreateDate
	}
	c.changes().webhooks[kind] = hook
}

// addReceiver is setWebhook for the control API, which no fault strikes and the journal leaves out.
func addReceiver(tx *sandbox.Tx, w simkit.Webhook) error {
	if w.Gate != "" {
		return errors.New("surenotify has no gates; choose among its callbacks with events")
	}
	for _, event := range w.Events {
		if !slices.Contains(webhookEvents(), event) {
			return errors.New(suggest.Unknown("event", event, webhookEvents()))
		}
	}
	for i, event := range webhookEvents() {
		if len(w.Events) == 0 || slices.Contains(w.Events, event) {
			customer{tx, configOf(tx).APIKey}.register(firstType+i, w.URL)
		}
	}
	return nil
}

// changedWebhooks is sandbox.Vendor.Webhooks.
func changedWebhooks(tx *sandbox.Tx) (changed []sandbox.Webhook) {
	all := allChanges(tx)
	for _, key := range slices.Sorted(maps.Keys(all)) {
		for _, kind := range slices.Sorted(maps.Keys(all[key].webhooks)) {
			hook := all[key].webhooks[kind]
			change := sandbox.Webhook{Repeat: func(tx *sandbox.Tx) {
				customer{tx, key}.changes().webhooks[kind] = hook
			}}
			if hook != nil {
				change.URL = hook.URL
			}
			changed = append(changed, change)
		}
	}
	return changed
}

func listWebhooks(x *simkit.Exchange, key string) {
	hooks := []*webhook{}
	x.World.Read(func(tx *sandbox.Tx) {
		c := customer{tx, key}
		for kind := firstType; kind <= lastType; kind++ {
			if hook := c.webhook(kind); hook != nil {
				hooks = append(hooks, hook)
			}
		}
	})
	if len(hooks) == 1 && configOf(x.World).Quirks.LoneWebhookAsObject {
		x.JSON(http.StatusOK, hooks[0])
		return
	}
	x.JSON(http.StatusOK, hooks)
}

func deleteWebhook(x *simkit.Exchange, key string) {
	req, err := decodeWebhook(x)
	if err == nil {
		x.World.Do(func(tx *sandbox.Tx) {
			c := customer{tx, key}
			if c.webhook(req.Type) == nil {
				err = fmt.Errorf("no webhook of type %d is registered", req.Type)
			}
			c.changes().webhooks[req.Type] = nil
		})
	}
	if err != nil {
		nothingToDelete(x, err)
		return
	}
	x.JSON(http.StatusOK, outcome{Success: true})
}

// payload is a callback's body. The details are under the event's own name.
type payload struct {
	Event     string      `json:"event"`
	Mail      payloadMail `json:"mail"`
	Delivery  *details    `json:"delivery,omitempty"`
	Open      *details    `json:"open,omitempty"`
	Click     *details    `json:"click,omitempty"`
	Bounce    *details    `json:"bounce,omitempty"`
	Complaint *details    `json:"complaint,omitempty"`
}

type payloadMail struct {
	ID        string                     `json:"id"`
	Subject   string                     `json:"subject"`
	Content   string                     `json:"content"` // always empty
	From      string                     `json:"from"`
	To        string                     `json:"to"`
	Variables map[string]json.RawMessage `json:"variables"`
}

type details struct {
	Timestamp     string `json:"timestamp"`
	Sort          string `json:"sort,omitempty"`
	LinkURL       string `json:"link_url,omitempty"`
	ClientHeaders string `json:"client_headers,omitempty"`
	*bounce
}

func (c customer) callWebhook(m *message.Message, e message.Event, event string) {
	index := slices.Index(webhookEvents(), event)
	if index < 0 {
		return
	}
	hook := c.webhook(firstType + index)
	if hook == nil {
		return
	}
	call := m.Callback(event, hook.URL, wire.JSON(m.Mail.(*mail).payload(m, e, event)))
	call.Tells = tellsOutcome(event)
	sign(c.tx, &call)
	c.tx.Post(call)
}

// sign uses the API key, which is the account's name.
func sign(tx *sandbox.Tx, call *callback.Call) {
	signed := call.Event
	if configOf(tx).Quirks.SignNumericType {
		signed = strconv.Itoa(firstType + slices.Index(webhookEvents(), call.Event))
	}
	mac := hmac.New(sha256.New, []byte(call.Account))
	mac.Write([]byte(call.MessageID + signed))
	call.Signature = signatureHeader
	call.Header.Set(signatureHeader, hex.EncodeToString(mac.Sum(nil)))
}

func (ml *mail) payload(m *message.Message, e message.Event, event string) payload {
	p := payload{Event: event, Mail: payloadMail{
		ID: m.ID, Subject: m.Subject, From: display(ml.from.Name, m.From),
		To: display(ml.toName, m.To), Variables: ml.variables.object(),
	}}
	d := &details{Timestamp: strconv.FormatInt(e.At.UnixMilli(), 10)}
	if e.Visit != nil {
		d.ClientHeaders = webhookHeaders(e.Visit.Header)
	}
	switch event {
	case "delivery":
		p.Delivery = d
	case "open":
		p.Open = d
	case "click":
		p.Click, d.Sort, d.LinkURL = d, strconv.Itoa(e.Step.Link), e.Visit.URL
	case "bounce":
		// The webhook's example has an enhanced status, where the events query's has an SMTP code.
		p.Bounce, d.bounce = d, bounceOf(e.Step, e.Step.EnhancedStatus())
	default:
		p.Complaint = d
	}
	return p
}
