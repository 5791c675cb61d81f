package surenotify

import (
	"cmp"
	"strings"
	"sync/atomic"

	"github.com/mockmail/mockmail/internal/engine/mailbox"
	"github.com/mockmail/mockmail/internal/engine/message"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/mail/mimemsg"
	"github.com/mockmail/mockmail/internal/mail/tracking"
)

// letter is what the recipients of one send share.
type letter struct {
	world       sandbox.Setting
	from        mimemsg.Party
	content     string
	unsubscribe string
	baseURL     string                   // empty in a history
	size        int                      // about what it retains
	links       atomic.Pointer[[]string] // once known, if they are the same for everybody
}

// mail is one recipient's copy. Its text is filled in and tracked only when somebody reads it.
type mail struct {
	*letter
	toName    string
	variables variables
}

func (ml *mail) html() string { return ml.variables.fillHTML(ml.content) }

func (ml *mail) Links() []string {
	if html := ml.html(); html != ml.content {
		return tracking.HTMLLinks(html)
	}
	if ml.links.Load() == nil {
		ml.links.Store(new(tracking.HTMLLinks(ml.content)))
	}
	return *ml.links.Load()
}

func (ml *mail) urls(m *message.Message) tracking.URLs {
	return tracking.For(cmp.Or(ml.baseURL, ml.world.HomeURL()), ml.world.SandboxID(), m.ID)
}

// untracked counts the links for which there is no room. It reads the whole mail.
func (ml *mail) untracked(m *message.Message) int {
	return (&tracking.Rewriter{URLs: ml.urls(m)}).Untracked([]mimemsg.Body{{IsHTML: true, Text: ml.html()}})
}

func (ml *mail) Source(m *message.Message) []byte {
	out := mimemsg.Mail{
		From: ml.from, To: mimemsg.Party{Name: ml.toName, Address: m.To}, Subject: m.Subject, Date: m.At, ID: m.ID,
		Bodies: []mimemsg.Part{mimemsg.HTML(ml.urls(m).HTML(ml.html()))},
	}
	if ml.unsubscribe != "" {
		out.Fields = []mimemsg.Field{
			{Name: "List-Unsubscribe", Value: "<" + tracking.Location(ml.variables.fillURL(ml.unsubscribe)) + ">"},
		}
	}
	return out.Bytes()
}

// statuses is what Surenotify logs for a step. It reports delivery at hand-off,
// so even a mailbox that refuses the mail gets one first.
func statuses(delivered bool, step *mailbox.Step) []string {
	switch step.Do {
	case mailbox.Defer:
		return []string{"retry"}
	case mailbox.Deliver:
		return []string{"delivery"}
	case mailbox.Bounce, mailbox.Expire:
		if delivered {
			return []string{"bounce"}
		}
		return []string{"delivery", "bounce"}
	case mailbox.Open, mailbox.Click:
		return []string{string(step.Do)}
	case mailbox.Complain:
		return []string{"complaint"}
	default:
		return nil
	}
}

// wasDelivered looks at the last step alone: after a delivery there is no defer.
func wasDelivered(past []message.Event) bool {
	return len(past) > 0 && past[len(past)-1].Step.Do != mailbox.Defer
}

func (ml *mail) Word(past []message.Event, step *mailbox.Step) string {
	return strings.Join(statuses(wasDelivered(past), step), ", then ")
}

func tell(tx *sandbox.Tx, m *message.Message, e message.Event) {
	for _, status := range statuses(wasDelivered(m.Events[:len(m.Events)-1]), e.Step) {
		customer{tx, m.Account}.callWebhook(m, e, status)
	}
}

// tellsOutcome leaves out the delivery that is reported for a bounce too.
func tellsOutcome(status string) bool { return status == "bounce" || status == "complaint" }

// display is a party as payloads write it: neither quoted nor encoded.
func display(name, addr string) string {
	if name == "" {
		return addr
	}
	return name + " <" + addr + ">"
}

// bounce is a failure's details, given the code that this view of it would show.
type bounce struct {
	Code   string `json:"code"`
	Type   string `json:"type"`
	Reason string `json:"reason"`
}

func bounceOf(step *mailbox.Step, code string) *bounce {
	own := step.Vendors[name]
	b := &bounce{Code: cmp.Or(own.Code, code), Type: "1", Reason: cmp.Or(own.Text, step.Reason)}
	if step.Temporary() {
		b.Type = "0"
	}
	return b
}
