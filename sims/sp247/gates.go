package sp247

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/mockmail/mockmail/internal/base/suggest"
	"github.com/mockmail/mockmail/internal/base/wire"
	"github.com/mockmail/mockmail/internal/engine/mailbox"
	"github.com/mockmail/mockmail/internal/engine/message"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/mail/mimemsg"
	"github.com/mockmail/mockmail/internal/simkit"
)

// What a gate can be sent.
const (
	reportEvent  = "report"
	messageEvent = "message"
)

// deliveryReport is the document's EmailDeliveryReport.
type deliveryReport struct {
	Timestamp string `json:"timestamp"`
	receipt
	Custom readerDetails `json:"customParameters"`
}

type readerDetails struct {
	Link            string `json:"link,omitempty"`
	EmailClient     string `json:"emailClient,omitempty"`
	OperatingSystem string `json:"operatingSystem,omitempty"`
}

// emailMessage is the document's EmailMessage.
type emailMessage struct {
	FromAddress string   `json:"fromAddress"`
	ToAddress   string   `json:"toAddress"`
	Data        []byte   `json:"data"`
	MessageID   string   `json:"messageId"`
	RefID       string   `json:"refId"`
	PlatformID  string   `json:"platformId"`
	PartnerID   string   `json:"platformPartnerId"`
	Custom      struct{} `json:"customParameters"`
}

func newReport(m *message.Message, e message.Event, r result) deliveryReport {
	report := deliveryReport{Timestamp: e.At.Format(time.RFC3339), receipt: receipt{m.ID, m.Ref, r}}
	if e.Visit != nil {
		agent := e.Visit.Header.Get("User-Agent")
		report.Custom = readerDetails{
			Link: e.Visit.URL,
			EmailClient: recognise(agent, "Outlook", "Thunderbird", "GoogleImageProxy=Gmail",
				"Edg/=Edge", "Firefox", "Chrome", "Safari", "AppleWebKit=Apple Mail"),
			OperatingSystem: recognise(agent, "Windows", "Android",
				"iPhone=iOS", "iPad=iOS", "Mac OS X=macOS", "Linux"),
		}
	}
	return report
}

// recognise returns the name of the first mark that a User-Agent has. A mark is its own name, or "mark=name".
func recognise(agent string, marks ...string) string {
	for _, entry := range marks {
		mark, _, _ := strings.Cut(entry, "=")
		if strings.Contains(agent, mark) {
			return entry[strings.IndexByte(entry, '=')+1:]
		}
	}
	return "Unknown"
}

func isAnswer(step *mailbox.Step) bool {
	return step.Do == mailbox.Reply || step.Do == mailbox.Notice || step.Do == mailbox.Bounce
}

func (ml *mail) Word(_ []message.Event, step *mailbox.Step) string {
	if r, reported := resultOf(step); reported {
		return fmt.Sprintf("%d %s", r.Code, r.Description)
	}
	if isAnswer(step) && len(ml.bounceGates) > 0 {
		return "EmailMessage"
	}
	return ""
}

func tell(tx *sandbox.Tx, m *message.Message, e message.Event) {
	checkTracked(tx, m, e)
	ml := m.Mail.(*mail)
	// A deferral shows in the status, but it is not final, so no gate hears of it.
	if r, reported := resultOf(e.Step); reported && e.Step.Do != mailbox.Defer && len(ml.gates) > 0 {
		post(tx, m, ml.gates, reportEvent, wire.JSON(newReport(m, e, r)))
	}
	if isAnswer(e.Step) && len(ml.bounceGates) > 0 {
		original := mimemsg.Original{
			Recipient: m.To, ReturnTo: ml.replyAddress(m), Subject: m.Subject, MessageID: ml.messageID(m),
		}
		answer := e.Answer(original)
		answer.ID = fmt.Sprintf("%d.%s", len(m.Events), m.ID)
		post(tx, m, ml.bounceGates, messageEvent, wire.JSON(emailMessage{
			FromAddress: m.To, ToAddress: original.ReturnTo, Data: answer.Bytes(),
			MessageID: m.ID, RefID: m.Ref, PlatformID: ml.platformID, PartnerID: ml.partnerID,
		}))
	}
}

// post uses the gates as the scenario has them now, so a URL can be added while mail is under way.
func post(tx *sandbox.Tx, m *message.Message, gateIDs []string, event string, body []byte) {
	for _, id := range gateIDs {
		g := gateOf(tx, m.Account, id)
		call := m.Callback(event, g.URL, body)
		call.Stream, call.Tells = id, true
		if g.Username != "" {
			call.Header.Set("Authorization", wire.BasicToken(g.Username, g.Password))
		}
		for _, key := range slices.Sorted(maps.Keys(g.Headers)) {
			call.Header.Set(key, g.Headers[key])
		}
		tx.Post(call)
	}
}

// gateOf is empty for a gate that a new scenario has taken away.
func gateOf(tx *sandbox.Tx, user, id string) (g gate) {
	if a := configOf(tx).find(user); a != nil {
		g = a.Gates[id]
	}
	if user == configOf(tx).Username {
		g.URL = cmp.Or(stateOf(tx).receivers[id], g.URL)
	}
	return g
}

// addReceiver does what a customer has to ask LINK's support for. A gate keeps its login and headers.
func addReceiver(tx *sandbox.Tx, w simkit.Webhook) error {
	if len(w.Events) > 0 {
		return errors.New("sp247 takes no events: a mail names the gates that hear of it; choose one with gate")
	}
	ids := configOf(tx).gateIDs()
	if w.Gate != "" {
		if !slices.Contains(ids, w.Gate) {
			return errors.New(suggest.Unknown("gate", w.Gate, ids))
		}
		ids = []string{w.Gate}
	}
	for _, id := range ids {
		setReceiver(tx, id, w.URL)
	}
	return nil
}

func setReceiver(tx *sandbox.Tx, gateID, url string) {
	st := stateOf(tx)
	if st.receivers == nil {
		st.receivers = map[string]string{}
	}
	st.receivers[gateID] = url
}

// addedReceivers is sandbox.Vendor.Webhooks.
func addedReceivers(tx *sandbox.Tx) (added []sandbox.Webhook) {
	receivers := stateOf(tx).receivers
	for _, id := range slices.Sorted(maps.Keys(receivers)) {
		url := receivers[id]
		added = append(added, sandbox.Webhook{URL: url, Repeat: func(tx *sandbox.Tx) { setReceiver(tx, id, url) }})
	}
	return added
}
