package eevid

import (
	"cmp"
	"time"

	"github.com/emersion/go-smtp"

	"github.com/mockmail/mockmail/internal/engine/fault"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
)

// findFault returns the one that strikes the stage, or one that does nothing.
func (c *command) findFault() (f *fault.Fault, delay time.Duration) {
	c.world.Read(func(tx *sandbox.Tx) {
		if c.arriving {
			tx.Reach(name, fault.AtConnect)
			f = tx.Faults.First(&c.target, func(s *fault.Spec) bool { return s.SMTP == fault.AtConnect })
		}
		if f == nil {
			tx.Reach(name, c.stage)
			f = tx.Faults.First(&c.target, c.canStrike)
		}
		if f != nil {
			c.entry.Faults, delay = []string{f.ID}, f.NextDelay()
		}
	})
	return cmp.Or(f, new(fault.Fault)), delay
}

func (c *command) canStrike(s *fault.Spec) bool {
	switch {
	case s.Revoke: // a sender who does not log in is known by the address, and a stranger is refused at RCPT
		return c.stage == fault.AtAuth || c.stage == fault.AtRcpt
	case s.RejectRecipient:
		return c.stage == fault.AtRcpt
	case s.LimitsAccount(): // only then are all recipients and the subject known
		return c.target.Sends
	}
	return s.SMTP == c.stage
}

// refusalBy is the reply that f puts in place of the stage's work, or nil.
func (c *command) refusalBy(f *fault.Fault) *smtp.SMTPError {
	switch {
	case f.Reply != "":
		code, status, text := f.SMTPReply()
		return smtpError(code, status, cmp.Or(text, "Refused"))
	case f.Revoke && c.stage == fault.AtAuth:
		return smtp.ErrAuthFailed
	case f.Revoke:
		return errRelayDenied
	case f.RejectRecipient:
		return errRejected
	case f.RateLimit != nil:
		return errOverLimit
	}
	return nil
}
