package fault

import (
	"regexp"
	"strconv"

	"github.com/mockmail/mockmail/internal/base/schema"
)

// SMTP is a stage of an SMTP conversation.
type SMTP string

// The stages. AtData is the end of the message's text.
const (
	AtConnect SMTP = "connect"
	AtAuth    SMTP = "auth"
	AtMail    SMTP = "mail"
	AtRcpt    SMTP = "rcpt"
	AtData    SMTP = "data"
)

// Choices implements schema.Enum.
func (SMTP) Choices() (string, []string) {
	return "SMTP stage", []string{"connect", "auth", "mail", "rcpt", "data"}
}

var smtpReply = regexp.MustCompile(`^([45][0-9]{2})(?: ([45])\.([0-9]{1,3})\.([0-9]{1,3}))?(?: ([ -~]*))?$`)

func smtpKind() kind {
	return kind{key: "smtp", in: func(s *Spec) bool { return s.SMTP != "" }, check: checkSMTP}
}

func checkSMTP(s *Spec) error {
	switch {
	case s.Reply != "" && s.Drop != "":
		return schema.Blame("drop", "reply and drop cannot be one fault: write two")
	case s.Reply == "" && s.Drop == "" && !s.delays():
		return schema.Blame("smtp", "an SMTP fault needs reply, drop or delay")
	case s.Reply != "" && !smtpReply.MatchString(s.Reply):
		return schema.Blame("reply", "bad reply %q: write a 4xx or 5xx code and one line of ASCII, "+
			"such as \"451 4.3.0 Try again later\"", s.Reply)
	}
	return nil
}

// SMTPReply takes the reply apart. The status is all zero if it has none.
func (s *Spec) SMTPReply() (code int, status [3]int, text string) {
	parts := smtpReply.FindStringSubmatch(s.Reply)
	code, _ = strconv.Atoi(parts[1])
	for i := range status {
		status[i], _ = strconv.Atoi(parts[2+i])
	}
	return code, status, parts[5]
}
