package eevid

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/emersion/go-smtp"

	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
)

func replyLine(r *smtp.SMTPError) string {
	status := r.EnhancedCode
	return fmt.Sprintf("%d %d.%d.%d %s\r\n", r.Code, status[0], status[1], status[2], r.Message)
}

// corrected reads a refusal of go-smtp, and gives it the code of RFC 5321 or RFC 4954 where it has another.
func corrected(line string) *smtp.SMTPError {
	r := &smtp.SMTPError{Message: strings.TrimSpace(line[len("500 5.0.0"):])}
	status := &r.EnhancedCode
	_, _ = fmt.Sscanf(line, "%d %d.%d.%d", &r.Code, &status[0], &status[1], &status[2]) // all its refusals start so
	switch {
	case strings.HasPrefix(line, "454 "): // an answer to AUTH that cannot be read
		r.Code, r.EnhancedCode = 501, smtp.EnhancedCode{5, 5, 2}
	case strings.HasPrefix(line, "500 5.5.4 Unknown"), strings.HasPrefix(line, "504 5.5.4"): // a parameter not offered
		r.Code = 555
	case *status == smtp.EnhancedCode{5, 5, 4}: // one that is malformed or missing
		r.Code = 501
	}
	return r
}

// findingFor is that of a command which was refused before it came to a stage. It is nil if a fault is to blame.
func (s *session) findingFor(reply *smtp.SMTPError) *journal.Finding {
	r := s.asked
	// A client that pipelines has sent RCPT and DATA before it reads of a fault. Go's follows a failed AUTH with *.
	if s.client.gaveUp || s.struck && (reply == errNoSender || reply == errNoRecipient || r.verb == "*") {
		return nil
	}
	kind := journal.BadRequest
	switch {
	case reply.Code == 452, reply.Code == 552:
		kind = journal.OverLimit
	case r.harmless(), reply.Message == "Negotiation cancelled":
		kind = smtpProbe
	}
	return kind.Found("%s was refused: %s", r.described(), strings.TrimSpace(replyLine(reply)))
}

// report journals the command where no stage does. The reply is nil if the connection just closes.
func (s *session) report(reply *smtp.SMTPError, why *journal.Finding) {
	entry := &journal.Request{
		Protocol: "smtp", Vendor: name, Operation: string(s.asked.stage()), Findings: []*journal.Finding{why},
	}
	entry.Method, entry.Target = s.asked.shown()
	if reply != nil {
		entry.Status, entry.Reply = reply.Code, journal.Keep([]byte(reply.Message))
	} else {
		entry.Outcome = "connection closed"
	}
	s.sandbox().World().Try(func(tx *sandbox.Tx) { tx.Record(entry) })
}

// sandbox is that of the login or the sender, else of the command's address, else the last that was named.
func (s *session) sandbox() *sandbox.Sandbox {
	named, _ := s.findUser(s.asked.address())
	box := cmp.Or(s.box, s.Sandboxes.Default)
	who := cmp.Or(s.login, s.mail.sender, named)
	if who != nil {
		box = who.box
	}
	if box.Deleted() {
		return s.Sandboxes.Default
	}
	return box
}
