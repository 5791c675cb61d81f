package surenotify

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/base/wire"
	"github.com/mockmail/mockmail/internal/engine/fault"
	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/engine/message"
	"github.com/mockmail/mockmail/internal/engine/rule"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/mail/address"
	"github.com/mockmail/mockmail/internal/mail/mimemsg"
	"github.com/mockmail/mockmail/internal/mail/tracking"
	"github.com/mockmail/mockmail/internal/simkit"
)

const (
	maxRecipients     = 100
	maxVariables      = 10
	maxVariableLength = 100 // characters
	tryFor            = 24 * time.Hour
	linkBytes         = 48 // about what a letter keeps of a link, once it knows them
	readingFactor     = 6  // for filling in, tracking, writing and reading
)

type sendRequest struct {
	Subject          string      `json:"subject"`
	FromName         string      `json:"fromName,omitempty"`
	FromAddress      string      `json:"fromAddress"`
	Content          string      `json:"content"`
	UnsubscribedLink string      `json:"unsubscribedLink,omitempty"`
	Recipients       []recipient `json:"recipients"`
}

type recipient struct {
	Name      string                     `json:"name,omitempty"`
	Address   *string                    `json:"address"`
	Variables map[string]json.RawMessage `json:"variables,omitempty"`
}

type sendReply struct {
	ID      string            `json:"id"`
	Success []accepted        `json:"success"`
	Failure map[string]string `json:"failure"`
}

type accepted struct {
	ID      string `json:"id"`
	Address string `json:"address"`
}

// draft is one recipient's mail, or why there is none.
type draft struct {
	address, failure string
	message          *message.Message
}

var linkStart = regexp.MustCompile(`^(?i:https?://|mailto:|\{\{)`)

func send(x *simkit.Exchange, key string) {
	var req sendRequest
	err := x.Decode(&req)
	if err == nil {
		err = req.check()
	}
	if err != nil {
		badRequest(x, err)
		return
	}
	filled := req.filledSize()
	if most := x.World.Limits().BodyBytes; filled > most {
		why := "with its variables filled in, the mail is over " + limits.Size(most)
		x.Find(journal.OverLimit.Found("%s", why))
		refuse(x, http.StatusRequestEntityTooLarge, why)
		return
	}
	l := newLetter(x.World, &req, x.BaseURL)
	names := placeholders(req.Subject, req.Content, req.UnsubscribedLink)
	reply := sendReply{Success: make([]accepted, 0, len(req.Recipients)), Failure: map[string]string{}}
	x.CheckLine("fromName", req.FromName)
	if link := req.UnsubscribedLink; link != "" && !linkStart.MatchString(link) {
		x.Find(badUnsubscribe.Found("unsubscribedLink is %q, which no mail program can follow", link))
	}
	drafts, messages := make([]draft, 0, 1), make([]*message.Message, 0, 1) // made before the lock is taken
	for _, r := range req.Recipients {
		d := draft{address: *r.Address, failure: r.failure()}
		if d.failure == "" {
			d.message = l.to(key, r, req.Subject, len(req.Recipients))
			d.message.Reading = readingFactor * filled
			messages = append(messages, d.message)
		}
		drafts = append(drafts, d)
	}
	x.World.DoAccepting(messages, func(tx *sandbox.Tx) {
		c := customer{tx, key}
		reply.ID = tx.IDs(name).UUID()
		for _, d := range drafts {
			if why := cmp.Or(d.failure, c.senderFailure(req.FromAddress)); why != "" {
				reply.Failure[d.address] = why
				x.Find(recipientFailed.Found("%q gets no mail: %s", d.address, why))
				continue
			}
			m := d.message
			m.ID = c.newMessageID()
			if rejected(x, tx, m) {
				reply.Failure[m.To] = badAddress
				continue
			}
			x.Accept(tx, m, tx.Plan(m, tryFor))
		}
	})
	for _, m := range x.Accepted {
		ml := m.Mail.(*mail)
		reply.Success = append(reply.Success, accepted{m.ID, m.To})
		x.CheckLine("subject", m.Subject)
		x.CheckLine("name", ml.toName)
		if f := ml.variables.unresolved(names, m.To); f != nil {
			f.MessageID = m.ID
			x.Find(f)
		}
	}
	if tracking.MayOverflow(x.BaseURL, strings.Count(req.Content, "<")) && len(x.Accepted) > 0 {
		first := x.Accepted[0] // it stands for all, who share the content
		x.CheckTracking(first, first.Mail.(*mail).untracked(first))
	}
	for _, m := range x.Accepted { // last, so that warnings cannot crowd out the errors
		if f := m.Mail.(*mail).variables.notText(m.To); f != nil {
			f.MessageID = m.ID
			x.Find(f)
		}
	}
	x.JSON(http.StatusOK, &reply)
}

// rejected reports that a fault refuses the recipient of m.
func rejected(x *simkit.Exchange, tx *sandbox.Tx, m *message.Message) bool {
	if len(tx.Faults.All()) == 0 {
		return false
	}
	f := tx.Faults.First(&fault.Target{
		Vendor: name, Account: m.Account, Operation: x.Entry.Operation, Host: simkit.HostName(x.Request.Host),
		Mails: fault.About(m.Envelope()),
	}, fault.Rejects)
	if f != nil && !slices.Contains(x.Entry.Faults, f.ID) {
		x.Entry.Faults = append(x.Entry.Faults, f.ID)
	}
	return f != nil
}

func (req *sendRequest) check() error {
	switch {
	case req.Subject == "":
		return errors.New("subject is required")
	case req.FromAddress == "":
		return errors.New("fromAddress is required")
	case req.Content == "":
		return errors.New("content is required")
	case !address.ValidASCII(req.FromAddress):
		return errors.New("fromAddress is not a valid email format")
	case len(req.Recipients) == 0:
		return errors.New("recipients is required")
	case len(req.Recipients) > maxRecipients:
		return fmt.Errorf("recipients has %d entries, and the most is %d", len(req.Recipients), maxRecipients)
	}
	for i, r := range req.Recipients {
		if r.Address == nil {
			return fmt.Errorf("recipients[%d].address is required", i)
		}
	}
	return nil
}

// filledSize is the most that one body and all the subjects can take once filled in.
func (req *sendRequest) filledSize() int {
	longest := 0
	for _, r := range req.Recipients {
		for _, value := range r.Variables {
			longest = max(longest, min(len(value), maxVariableLength*utf8.UTFMax))
		}
	}
	return grown(req.Content, longest) + grown(req.Subject, longest)*len(req.Recipients)
}

// failure is why one recipient gets no mail while the others do, or "".
func (r recipient) failure() string {
	if !address.ValidASCII(*r.Address) {
		return badAddress
	}
	return r.badVariables()
}

// senderFailure is why no recipient gets mail from an address, or "".
func (c customer) senderFailure(from string) string {
	if _, domain := address.Split(from); c.quirks().VerifiedSendersOnly && !c.verified(domain) {
		return unverifiedSender
	}
	return ""
}

func (r recipient) badVariables() string {
	// Despite "under" in the messages, the document allows exactly 10 and exactly 100.
	if len(r.Variables) > maxVariables {
		return tooManyVariables
	}
	for _, value := range r.Variables {
		if len(value) > maxVariableLength && utf8.RuneCountInString(text(value)) > maxVariableLength {
			return variableTooLong
		}
	}
	return ""
}

func newLetter(world sandbox.Setting, req *sendRequest, baseURL string) *letter {
	from := mimemsg.Party{Name: req.FromName, Address: req.FromAddress}
	if from.Name == "" {
		from.Name, _ = address.Split(from.Address)
	}
	l := &letter{world: world, from: from, content: req.Content, unsubscribe: req.UnsubscribedLink, baseURL: baseURL}
	l.size = len(l.content) + len(l.unsubscribe) + len(from.Name) +
		len(baseURL) + linkBytes*strings.Count(l.content, "://")
	return l
}

// to makes the message for one of so many recipients, who share the letter's weight. It has no id yet.
func (l *letter) to(key string, r recipient, subject string, sharers int) *message.Message {
	size := l.size/sharers + len(r.Name)
	for variable, value := range r.Variables {
		size += len(variable) + len(value) + 50
	}
	own := keep(r.Variables)
	return &message.Message{
		Vendor: name, Account: key, From: l.from.Address, To: *r.Address,
		Subject: own.fillText(subject), Size: size,
		Mail: &mail{letter: l, toName: r.Name, variables: own},
	}
}

// newMessageID has the form of the send reply's example, or by a quirk that of the webhooks' and events'.
func (c customer) newMessageID() string {
	id := c.tx.Clock.Now().AppendFormat(make([]byte, 0, 64), "20060102150405-")
	if c.quirks().LongMessageIDs {
		id = append(id, "0-"...)
	}
	return string(append(id, c.tx.IDs(name).UUID()...))
}

// mailsOf fills in the subjects only where the handler would, since that can make them long.
func mailsOf(x *simkit.Exchange) (mails []rule.Mail) {
	var req sendRequest
	x.Peek(&req)
	fill := len(req.Recipients) <= maxRecipients && req.filledSize() <= x.World.Limits().BodyBytes
	for _, r := range req.Recipients {
		if r.Address == nil {
			continue
		}
		m := rule.Mail{From: req.FromAddress, To: *r.Address}
		if fill && r.badVariables() == "" {
			m.Subject = keep(r.Variables).fillText(req.Subject)
		}
		mails = append(mails, m)
	}
	return mails
}

func backfill(tx *sandbox.Tx, key string, h sandbox.PastMail) {
	l := newLetter(tx, &sendRequest{FromName: h.FromName, FromAddress: h.From, Content: h.HTML}, "")
	variables := map[string]json.RawMessage{"order": wire.JSON(h.Ref)}
	m := l.to(key, recipient{Name: h.ToName, Address: &h.To, Variables: variables}, h.Subject, 1)
	m.ID = customer{tx, key}.newMessageID()
	tx.Accept(m, tx.Plan(m, tryFor))
}
