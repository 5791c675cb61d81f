package control

import (
	"iter"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/mockmail/mockmail/internal/engine/mailbox"
	"github.com/mockmail/mockmail/internal/engine/message"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/mail/address"
	"github.com/mockmail/mockmail/internal/simkit/controlapi"
)

type messageView struct {
	ID      string        `json:"id" doc:"The vendor's own."`
	Vendor  string        `json:"vendor"`
	Account string        `json:"account"`
	From    string        `json:"from"`
	To      string        `json:"to"`
	Subject string        `json:"subject"`
	State   mailbox.State `json:"state"`
	At      time.Time     `json:"at" doc:"When the vendor accepted it."`
	Ref     string        `json:"ref,omitempty" doc:"The sender's own id for it."`
	Notice  bool          `json:"notice,omitempty" doc:"It is from the vendor to its customer."`
	Rule    *ruleView     `json:"rule,omitempty" doc:"The mailbox that decided what becomes of it, if one applied."`
	Steps   []string      `json:"steps" doc:"The names of those that have happened, oldest first."`
}

type ruleView struct {
	ID    string `json:"id,omitempty" doc:"In /mailboxes. A built-in mailbox has none."`
	Name  string `json:"name,omitempty"`
	Match string `json:"match"`
	Phase string `json:"phase,omitempty"`
}

func viewMessage(m *message.Message) messageView {
	v := messageView{
		m.ID, m.Vendor, m.Account, m.From, m.To, m.Subject, m.State, m.At, m.Ref, m.Notice, nil, stepsOf(m),
	}
	if r := m.Rule; r != nil {
		v.Rule = &ruleView{r.ID, r.Name, r.Match, r.Phase}
	}
	return v
}

type stepView struct {
	At     time.Time `json:"at"`
	Do     string    `json:"do" doc:"A scenario's step, or expire when the vendor gives up."`
	Word   string    `json:"vendor_word,omitempty" doc:"What the vendor calls it, if anything."`
	Code   int       `json:"code,omitempty"`
	Status string    `json:"status,omitempty"`
	Reason string    `json:"reason,omitempty"`
	URL    string    `json:"url,omitempty" doc:"Of a click."`
}

func (s *server) messageRoutes() []controlapi.Route {
	// LINK's ids can have slashes, which need no escaping here.
	const one = controlapi.Sandbox + "/messages/{message:.+}"
	messages := controlapi.Listing[*message.Message, messageView]{
		Items: func(tx *sandbox.Tx) (iter.Seq[*message.Message], int) {
			return tx.Messages.Newest(), tx.Messages.Dropped()
		},
		Narrow: byRecipient, Filters: s.messageFilters(), View: viewMessage, Say: sayMessage,
	}
	return []controlapi.Route{
		controlapi.List(controlapi.Sandbox+"/messages", "The messages of all vendors", messages).Named("listMessages"),
		controlapi.File(one+"/raw", "message/rfc822", "A message's MIME source", source).Named("getRawMessage"),
		controlapi.File(one+"/preview", "text/html; charset=utf-8",
			"A message as a page that runs nothing, records no open, and loads nothing unless it is asked to", preview).
			Named("getMessagePreview").With(previewParams()...),
		controlapi.File(one+"/attachments/{index}", "application/octet-stream",
			"An attachment, counting from 0", attachment).Named("getAttachment"),
		controlapi.Post(one+"/steps",
			"Make a step happen now, and return when its callbacks have been attempted", s.step).
			Named("stepMessage").Takes(mailbox.Step{}),
		controlapi.Get(one, "A message with its content and timeline", detail).Named("getMessage"),
	}
}

func (s *server) messageFilters() []controlapi.Filter[*message.Message] {
	type m = *message.Message
	return []controlapi.Filter[m]{
		byVendor(s, func(m m) string { return m.Vendor }),
		controlapi.Equals("state", "The state.", func(m m) string { return string(m.State) }).
			Among(controlapi.Choices(mailbox.Queued)...),
		controlapi.Has("step", "A step that has happened to it.", func(m m) string {
			return strings.Join(stepsOf(m), "\n")
		}).Among(append(controlapi.Choices(mailbox.Deliver), string(mailbox.Expire))...),
		controlapi.Has("rule", "The name or id of the mailbox that decided it.", func(m m) string {
			if m.Rule == nil {
				return ""
			}
			return m.Rule.Name + "\n" + m.Rule.ID
		}),
		controlapi.Equals("ref", "The sender's own id.", func(m m) string { return m.Ref }),
		controlapi.Equals("account", "The account.", func(m m) string { return m.Account }),
		controlapi.Address("to", "The recipient, or a glob.", func(m m) string { return m.To }),
		controlapi.Address("from", "The sender, or a glob.", func(m m) string { return m.From }),
		controlapi.Contains("subject", "Part of the subject.", func(m m) string { return m.Subject }),
		controlapi.Body("body",
			"Part of the text that a reader sees, of the text or HTML as written, or of a link's target.", readBody),
		controlapi.Contains("q", "Part of the subject, an address, the id or the ref.", func(m m) string {
			return m.Subject + "\n" + m.To + "\n" + m.From + "\n" + m.ID + "\n" + m.Ref
		}),
	}
}

func stepsOf(m *message.Message) []string {
	steps := make([]string, len(m.Events))
	for i, e := range m.Events {
		steps[i] = string(e.Step.Do)
	}
	return steps
}

func byRecipient(tx *sandbox.Tx, query url.Values) iter.Seq[*message.Message] {
	if to := query.Get("to"); to != "" && address.Compile(to).Literal() && !strings.Contains(to, " ") {
		return controlapi.Backward(tx.Messages.ByRecipient(to))
	}
	return nil
}

func findMessage(c *controlapi.Call) (*message.Message, error) {
	return read(c, func(tx *sandbox.Tx) (*message.Message, error) {
		if m := tx.Messages.Get(c.Var("message")); m != nil {
			return m, nil
		}
		return nil, controlapi.Fail(http.StatusNotFound, "there is no message %q in this sandbox", c.Var("message"))
	})
}

func viewSteps(m *message.Message, events []message.Event) []stepView {
	views := make([]stepView, len(events))
	for i, e := range events {
		views[i] = stepView{
			At: e.At, Do: string(e.Step.Do), Word: m.Mail.Word(events[:i], e.Step),
			Code: e.Step.Code, Status: e.Step.Status, Reason: e.Step.Reason,
		}
		if e.Visit != nil {
			views[i].URL = e.Visit.URL
		}
	}
	return views
}

func (s *server) step(c *controlapi.Call) (messageDetail, error) {
	m, err := findMessage(c)
	if err != nil {
		return messageDetail{}, err
	}
	body, err := c.Body()
	if err != nil {
		return messageDetail{}, err
	}
	step, err := s.Sandboxes.Loader.ParseStep(controlapi.BodyName, body)
	if err != nil {
		return messageDetail{}, err
	}
	if err := awaitReading(c, m, 0); err != nil {
		return messageDetail{}, err
	}
	visit, err := m.ScriptedVisit(&step)
	c.Turn.End() // nobody is to wait for the step's callbacks
	if err != nil {
		return messageDetail{}, controlapi.Fail(http.StatusConflict, "%v", err)
	}
	pending, err := c.World.Settle(func(*sandbox.Tx) error {
		if err := m.Force(&step, visit); err != nil {
			return controlapi.Fail(http.StatusConflict, "%v", err)
		}
		return nil
	})
	if err != nil {
		return messageDetail{}, err
	}
	d, err := detail(c)
	d.Pending = pending
	return d, err
}
