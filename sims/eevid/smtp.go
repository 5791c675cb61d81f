package eevid

import (
	"context"
	"errors"
	"io"
	"log"
	"net"
	"strings"
	"sync"

	"github.com/emersion/go-smtp"

	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/engine/fault"
	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/engine/message"
	"github.com/mockmail/mockmail/internal/engine/rule"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/mail/address"
	"github.com/mockmail/mockmail/internal/mail/mimemsg"
	"github.com/mockmail/mockmail/internal/simkit"
)

const (
	maxMailBytes    = 50 * limits.MiB
	maxRecipients   = 1000
	relaySuffix     = ".eevid.com"
	registerAddress = "register@eevid.com"
)

type server struct{ *simkit.Env }

func (s server) serve(l net.Listener) {
	srv := smtp.NewServer(smtp.BackendFunc(func(c *smtp.Conn) (smtp.Session, error) {
		return &session{server: s, conn: c.Conn(), line: greetingOf(c.Conn())}, nil
	}))
	srv.Domain, srv.TLSConfig, srv.ErrorLog = "eevid.com", s.STARTTLS, log.New(io.Discard, "", 0)
	srv.MaxMessageBytes, srv.MaxRecipients = maxMailBytes, maxRecipients
	srv.AllowInsecureAuth, srv.EnableSMTPUTF8 = true, true
	srv.ReadTimeout, srv.WriteTimeout = limits.IdleConnection, limits.IdleConnection
	_ = srv.Serve(greeter{l, s})           // it ends when l is closed
	_ = srv.Shutdown(context.Background()) // which only waits for the sessions
}

// session is one SMTP conversation. It learns its sandbox from the login, from
// the envelope sender, or for a stranger's mail, from each recipient.
type session struct {
	server
	conn net.Conn
	line *greeting

	mu    sync.Mutex // BDAT calls Data from a goroutine of its own
	login *owner
	mail  transaction
}

// owner is a user and their sandbox.
type owner struct {
	box   *sandbox.Sandbox
	email string
}

type transaction struct {
	from       string
	utf8       bool
	sender     *owner // nil for a stranger
	recipients []recipient
}

type recipient struct {
	*owner
	delivery
}

func (s *session) findUser(email string) (*owner, member) {
	box := s.Sandboxes.Find(name, userCredential(email))
	if who, known := configOf(box.World()).byEmail(email); known {
		return &owner{box, who.Email}, who
	}
	return nil, member{}
}

func (s *session) Reset() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.mail = transaction{}
}

func (s *session) Logout() error { return nil }

func (s *session) Mail(from string, options *smtp.MailOptions) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	t := transaction{from: from, utf8: options.UTF8, sender: s.login}
	if t.sender == nil {
		t.sender, _ = s.findUser(from)
	}
	c := s.command(t.sender, fault.AtMail, from)
	return c.run(fault.About(rule.Mail{From: from}), func() error {
		if !t.utf8 && !address.IsASCII(from) {
			return c.refuse(errNeedsUTF8,
				journal.BadRequest.Found("the sender %q is not ASCII, and MAIL did not ask for SMTPUTF8", from))
		}
		s.mail = t
		return nil
	})
}

func (s *session) Rcpt(to string, _ *smtp.RcptOptions) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if cut := len(to) - len(relaySuffix); cut > 0 && strings.EqualFold(to[cut:], relaySuffix) {
		to = to[:cut]
	}
	user, kind := s.mail.sender, outgoing
	if user == nil {
		user, _ = s.findUser(to)
		kind = incoming
	} else if strings.EqualFold(to, registerAddress) {
		kind = filed
	}
	c := s.command(user, fault.AtRcpt, to)
	return c.run(fault.About(rule.Mail{From: s.mail.from, To: to}), func() error {
		switch {
		case user == nil:
			return c.refuse(errRelayDenied, journal.BadCredentials.Found(
				"neither the sender %q nor the recipient %q is a user, and there was no AUTH", s.mail.from, to))
		case !address.Valid(to):
			return c.refuse(errBadAddress, journal.BadRequest.Found("the recipient %q is not an e-mail address", to))
		case !s.mail.utf8 && !address.IsASCII(to):
			return c.refuse(errNeedsUTF8,
				journal.BadRequest.Found("the recipient %q is not ASCII, and MAIL did not ask for SMTPUTF8", to))
		}
		s.mail.recipients = append(s.mail.recipients, recipient{user, delivery{user.email, kind, to}})
		return nil
	})
}

func (s *session) Data(r io.Reader) error {
	s.mu.Lock()
	t := s.mail
	s.mu.Unlock()
	source, err := io.ReadAll(r)
	if len(t.recipients) == 0 {
		return smtp.ErrDataReset
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	addresses := make([]string, len(t.recipients))
	for i, r := range t.recipients {
		addresses[i] = r.to
	}
	c := s.command(t.recipients[0].owner, fault.AtData, strings.Join(addresses, ", "))
	c.entry.Account, c.entry.Body = t.recipients[0].account, journal.Keep(source)
	c.entry.Header = journal.Pack(map[string][]string{"Mail-From": {t.from}})
	c.target.Sends = t.sender != nil
	return c.run(func() []rule.Mail { return t.mails(source) }, func() error {
		switch {
		case errors.Is(err, smtp.ErrDataTooLarge):
			return c.refuse(smtp.ErrDataTooLarge,
				journal.OverLimit.Found("a mail must be under %s", limits.Size(maxMailBytes)))
		case errors.Is(err, smtp.ErrTooLongLine):
			return c.refuse(errLongLine,
				journal.BadRequest.Found("the mail has a line far over the 998 bytes that SMTP allows"))
		case err != nil:
			return c.refuse(errBrokenOff, journal.BadRequest.Found("the mail broke off: %v", err))
		}
		c.accept(t, source)
		return nil
	})
}

// mails is what faults see of t.
func (t transaction) mails(source []byte) (mails []rule.Mail) {
	subject := mimemsg.Subject(source)
	for _, r := range t.recipients {
		mails = append(mails, rule.Mail{From: t.from, To: r.to, Subject: subject})
	}
	return mails
}

// accept makes a record for each recipient.
func (c *command) accept(t transaction, source []byte) {
	var l *letter
	l, c.entry.Findings = readLetter(source)
	for _, r := range t.recipients {
		var m *message.Message
		r.box.World().Do(func(tx *sandbox.Tx) {
			var plan message.Plan
			m, plan = l.register(tx, t.from, r.delivery, len(t.recipients))
			tx.Accept(m, plan)
		})
		c.accepted, c.entry.Messages = append(c.accepted, m), append(c.entry.Messages, m.ID)
	}
}
