package mailbox

import (
	"cmp"
	"fmt"
	"regexp"
	"strconv"

	"github.com/mockmail/mockmail/internal/base/schema"
	"github.com/mockmail/mockmail/internal/engine/clock"
)

// Action is what happens in a step.
type Action string

// The actions. A scenario can name all but Expire, which is the vendor giving up.
const (
	Defer       Action = "defer"
	Deliver     Action = "deliver"
	Bounce      Action = "bounce"
	Open        Action = "open"
	Click       Action = "click"
	Complain    Action = "complain"
	Unsubscribe Action = "unsubscribe"
	Reply       Action = "reply"
	Notice      Action = "notice"
	Expire      Action = "expire"
)

// Choices implements schema.Enum.
func (Action) Choices() (string, []string) {
	return "step", []string{"defer", "deliver", "bounce", "open", "click", "complain", "unsubscribe", "reply", "notice"}
}

// Step is one thing that happens to a mail, in no vendor's words.
type Step struct {
	After     clock.Duration      `json:"after,omitempty" doc:"Time since the step before, or since the mail was sent."`
	Do        Action              `json:"do" required:"true" doc:"What happens."`
	Code      int                 `json:"code,omitempty" min:"200" max:"599" doc:"SMTP reply code of a deliver, defer or bounce."`
	Status    string              `json:"status,omitempty" doc:"Enhanced status code of a deliver, defer or bounce, such as 5.1.1."`
	Reason    string              `json:"reason,omitempty" doc:"The receiving server's words, or the text of a reply or notice."`
	Link      int                 `json:"link,omitempty" min:"0" doc:"Which link a click follows, counting from 0."`
	UserAgent string              `json:"user_agent,omitempty" doc:"The reader's User-Agent in an open or click."`
	Vendors   map[string]Override `json:"vendors,omitempty" doc:"A vendor's own code or text for this step."`
}

// Override replaces what one vendor reports for a step.
type Override struct {
	Code string `json:"code,omitempty" doc:"The code, as that vendor writes it."`
	Text string `json:"text,omitempty" doc:"The description, as that vendor writes it."`
}

var enhancedStatus = regexp.MustCompile(`^[245]\.[0-9]{1,3}\.[0-9]{1,3}$`)

// Check implements schema.Checker. It also fills in the reply that s leaves out.
func (s *Step) Check() error {
	answered := s.Do == Deliver || s.Do == Defer || s.Do == Bounce
	switch {
	case s.Link != 0 && s.Do != Click:
		return schema.Blame("link", "link belongs to a click, not to %s", s.Do)
	case s.UserAgent != "" && s.Do != Open && s.Do != Click:
		return schema.Blame("user_agent", "user_agent belongs to an open or click, not to %s", s.Do)
	case s.Code != 0 && !answered:
		return schema.Blame("code", "code belongs to a deliver, defer or bounce, not to %s", s.Do)
	case s.Status != "" && !answered:
		return schema.Blame("status", "status belongs to a deliver, defer or bounce, not to %s", s.Do)
	case s.Status != "" && !enhancedStatus.MatchString(s.Status):
		return schema.Blame("status", "bad status %q: write an enhanced status code such as 5.1.1", s.Status)
	case !answered:
		return nil
	}
	return s.checkReply()
}

func (s *Step) checkReply() error {
	s.fillReply()
	class := s.Code / 100
	if s.Do == Deliver && class != 2 || s.Do == Defer && class != 4 || s.Do == Bounce && class < 4 {
		return schema.Blame("code", "%s cannot have the reply %d: deliver takes 2xx, defer 4xx, and bounce 4xx or 5xx",
			s.Do, s.Code)
	}
	return nil
}

// fillReply leaves a given code without an enhanced status, as some servers do.
func (s *Step) fillReply() {
	if s.Code == 0 && s.Status == "" {
		s.Status = map[Action]string{Deliver: "2.0.0", Defer: "4.7.1", Bounce: "5.1.1"}[s.Do]
	}
	if s.Code == 0 {
		s.Code = map[byte]int{'2': 250, '4': 451, '5': 550}[s.Status[0]]
	}
	s.Reason = cmp.Or(s.Reason, map[int]string{2: "OK", 4: "Try again later", 5: "Mailbox unavailable"}[s.Code/100])
}

// Temporary reports a refusal that might not last.
func (s *Step) Temporary() bool { return s.Code/100 == 4 }

// Final reports a hard bounce or a complaint, after which an address must get no more mail.
func (s *Step) Final() bool { return s.Do == Bounce && !s.Temporary() || s.Do == Complain }

// EnhancedStatus is the status, or for a reply without one, that of its class.
func (s *Step) EnhancedStatus() string { return cmp.Or(s.Status, strconv.Itoa(s.Code/100)+".0.0") }

// SMTPReply is the receiving server's whole reply line.
func (s *Step) SMTPReply() string {
	if s.Status == "" {
		return strconv.Itoa(s.Code) + " " + s.Reason
	}
	return fmt.Sprintf("%d %s %s", s.Code, s.Status, s.Reason)
}

// State is where a mail stands.
type State string

// The states. A mail ends in one of the last three.
const (
	Queued    State = "queued"
	Deferred  State = "deferred"
	Delivered State = "delivered"
	Bounced   State = "bounced"
	Expired   State = "expired"
)

// Choices implements schema.Enum.
func (State) Choices() (string, []string) {
	return "state", []string{"queued", "deferred", "delivered", "bounced", "expired"}
}

// InTransit reports that the vendor is still trying to deliver.
func (s State) InTransit() bool { return s == Queued || s == Deferred }

// Then is the state that a leads to from s, or why a cannot happen.
func (s State) Then(a Action) (State, error) {
	switch {
	case s == Bounced || s == Expired:
		return s, fmt.Errorf("%s cannot follow: the mail has %s, and nothing happens after that", a, s)
	case a == Bounce:
		return Bounced, nil
	case a != Defer && a != Deliver && a != Expire:
		if s != Delivered {
			return s, fmt.Errorf("%s cannot follow: the mail is still %s, so deliver must come first", a, s)
		}
		return s, nil
	case s == Delivered:
		return s, fmt.Errorf("%s cannot follow: the mail has been delivered already", a)
	case a == Defer:
		return Deferred, nil
	case a == Expire:
		return Expired, nil
	}
	return Delivered, nil
}
