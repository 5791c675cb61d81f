package eevid

import (
	"errors"
	"io"
	"strings"

	"github.com/emersion/go-smtp"

	"github.com/mockmail/mockmail/internal/base/budget"
	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/engine/fault"
	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/engine/rule"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/mail/address"
)

const (
	relaySuffix     = "." + smtpDomain
	registerAddress = "register@" + smtpDomain
)

// session is one SMTP conversation. It learns its sandbox from the login, from
// the envelope sender, or for a stranger's mail, from each recipient.
type session struct {
	server
	client *link
	box    *sandbox.Sandbox // the last that it has named, whose connect faults have had their turn

	introduced bool // by HELO or EHLO
	login      *owner
	mail       transaction

	asked     request // the command that is being answered
	journaled bool    // it has come to a stage, which sees to its finding
	struck    bool    // a fault has refused AUTH, or a command of this transaction
}

// owner is a user and their sandbox.
type owner struct {
	box   *sandbox.Sandbox
	email string
}

func (s *session) findUser(email string) (*owner, member) {
	box := s.Sandboxes.Find(name, userCredential(email))
	if who, known := configOf(box.World()).byEmail(email); known {
		return &owner{box, who.Email}, who
	}
	return nil, member{}
}

// connect lets the only sandbox's connect faults strike in place of the greeting.
func (s *session) connect() error {
	if s.Sandboxes.Shared() {
		return nil
	}
	s.box = s.Sandboxes.Default
	return newCommand(s.client, s.box, fault.AtConnect, "").run(nil, func() error { return nil })
}

func (s *session) Reset() {
	s.mail, s.struck = transaction{}, false
	s.client.turn.End()
}

func (s *session) Logout() error {
	s.Reset()
	return nil
}

func (s *session) Mail(from string, options *smtp.MailOptions) error {
	from = s.asked.requoted(from)
	t := transaction{open: true, from: from, utf8: options.UTF8, sender: s.login}
	if t.sender == nil {
		t.sender, _ = s.findUser(from)
	}
	c := s.command(t.sender, fault.AtMail, from)
	t.join(t.sender)
	return s.run(c, &t, fault.About(rule.Mail{From: from}), func() error {
		if !t.utf8 && !address.IsASCII(from) {
			return c.refuse(errNeedsUTF8,
				journal.BadRequest.Found("the sender %q is not ASCII, and MAIL did not ask for SMTPUTF8", from))
		}
		s.mail, s.struck = t, false
		return nil
	})
}

func (s *session) Rcpt(to string, _ *smtp.RcptOptions) error {
	to = finalRecipient(s.asked.requoted(to))
	user, kind := s.mail.sender, outgoing
	if user == nil {
		user, _ = s.findUser(to)
		kind = incoming
	} else if strings.EqualFold(to, registerAddress) {
		kind = filed
	}
	c := s.command(user, fault.AtRcpt, to)
	return s.run(c, &s.mail, fault.About(rule.Mail{From: s.mail.from, To: to}), func() error {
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
		s.mail.join(user)
		s.mail.recipients = append(s.mail.recipients, recipient{user, delivery{user.email, kind, to}})
		return nil
	})
}

// finalRecipient is where mail for an envelope's recipient goes.
func finalRecipient(to string) string {
	cut := len(to) - len(relaySuffix)
	switch {
	case cut > 0 && strings.EqualFold(to[cut:], relaySuffix):
		return to[:cut]
	case strings.EqualFold(to, "postmaster"): // the one address that RFC 5321 lets go without a domain
		return "postmaster@" + smtpDomain
	}
	return to
}

// Data takes the mail that the filter has read.
func (s *session) Data(io.Reader) error {
	t := s.mail
	source, err := t.content.result()
	addresses := make([]string, len(t.recipients))
	for i, r := range t.recipients {
		addresses[i] = r.to
	}
	c := s.command(t.recipients[0].owner, fault.AtData, strings.Join(addresses, ", "))
	c.entry.Account, c.entry.Body = t.recipients[0].account, journal.Keep(source)
	c.entry.Header = journal.Pack(map[string][]string{"Mail-From": {t.from}})
	c.target.Sends = t.sender != nil
	return s.run(c, &t, fault.About(t.mails(source)...), func() error {
		defer s.client.turn.End() // before any scripted delay
		switch {
		case errors.Is(err, budget.ErrTooLarge):
			return c.refuse(smtp.ErrDataTooLarge, journal.OverLimit.Found("%v", err))
		case errors.Is(err, budget.ErrBusy):
			return c.refuse(errNoRoom, journal.OverLimit.Found("%v", err))
		case errors.Is(err, smtp.ErrDataTooLarge):
			return c.refuse(smtp.ErrDataTooLarge,
				journal.OverLimit.Found("a mail may have at most %s", limits.Size(maxMailBytes)))
		case errors.Is(err, smtp.ErrTooLongLine):
			return c.refuse(errLongLine,
				journal.BadRequest.Found("the mail has a line far over the 998 bytes that SMTP allows"))
		case err != nil && s.client.gaveUp:
			return errBrokenOff
		case err != nil:
			return c.refuse(errBrokenOff, journal.BadRequest.Found("the mail broke off: %v", err))
		}
		s.client.turn.Spend(len(source))
		c.accept(t, source)
		return nil
	})
}

// run is command.run for a stage of t, which fails if a sandbox of t is deleted or reset before it replies.
func (s *session) run(c *command, t *transaction, mails func() []rule.Mail, work func() error) (err error) {
	s.journaled = true
	if t.ended() == nil {
		err = c.run(mails, work)
	}
	s.struck = s.struck || err != nil && c.entry.Findings == nil
	box := t.ended()
	if box == nil || err != nil {
		return err
	}
	if !s.client.gaveUp {
		s.report(errSandboxEnded,
			sandboxEnded.Found("the sandbox %s was deleted or reset while a client was sending mail to it", box.ID))
	}
	return errSandboxEnded
}
