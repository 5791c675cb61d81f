package eevid

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"strings"
	"time"

	"github.com/emersion/go-smtp"

	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/engine/fault"
	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/engine/message"
	"github.com/mockmail/mockmail/internal/engine/rule"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
)

// command is one stage of an SMTP conversation, on its way past the faults and into the journal.
type command struct {
	client   *link
	world    *sandbox.World
	stage    fault.SMTP
	arriving bool // the conversation has just found this sandbox
	target   fault.Target
	entry    *journal.Request
	accepted []*message.Message
}

func newCommand(client *link, box *sandbox.Sandbox, stage fault.SMTP, argument string) *command {
	return &command{client: client, world: box.World(), stage: stage,
		target: fault.Target{Vendor: name}, entry: &journal.Request{
			Protocol: "smtp", Vendor: name, Operation: string(stage),
			Method: strings.ToUpper(string(stage)), Target: argument,
		}}
}

// command starts a stage. A connection names no sandbox, so where there are
// several, a connect fault strikes at the first stage that does.
// A stranger names none, and is journaled in the default one.
func (s *session) command(who *owner, stage fault.SMTP, argument string) *command {
	if who == nil {
		return newCommand(s.client, s.Sandboxes.Default, stage, argument)
	}
	c := newCommand(s.client, who.box, stage, argument)
	c.arriving, s.box = who.box != s.box, who.box
	c.target.Account = who.email
	return c
}

func (c *command) refuse(reply *smtp.SMTPError, why *journal.Finding) error {
	c.entry.Findings = append(c.entry.Findings, why)
	return reply
}

// run does the stage's work as far as a fault lets it, and returns the reply.
func (c *command) run(mails func() []rule.Mail, work func() error) error {
	c.target.Mails = mails
	err := c.world.Shield(func() error { return c.attempt(work) })
	if errors.Is(err, sandbox.ErrPanicked) {
		return errInternal
	}
	return err
}

func (c *command) attempt(work func() error) (err error) {
	started := time.Now()
	f, delay := c.findFault()
	refusal := c.refusalBy(f)
	if refusal != nil {
		err = refusal
	} else if f.Drop != fault.Before {
		err = work()
	}
	c.entry.Took = time.Since(started) + delay
	c.record(err, f.Drop != "")
	c.sleep(delay)
	if c.client.gaveUp && c.accepted != nil && f.Drop == "" {
		c.world.Do(func(tx *sandbox.Tx) { tx.ReplyLost(c.accepted) })
	}
	switch {
	case f.Drop != "":
		limits.Reset(c.client.Conn)
		return net.ErrClosed
	case refusal != nil && (f.SMTP == fault.AtConnect || refusal.Code == 421): // such a reply ends the conversation
		_, _ = fmt.Fprintf(c.client.Conn, "%s\r\n", cmp.Or(f.Reply, "421 4.7.0 "+refusal.Message))
		_ = c.client.Close()
	}
	return err
}

// record journals every mail, and of the other stages those that went wrong.
func (c *command) record(err error, dropped bool) {
	var refusal *smtp.SMTPError
	switch {
	case dropped:
		c.entry.Outcome = "connection reset"
	case errors.As(err, &refusal):
		c.entry.Status, c.entry.Reply = refusal.Code, journal.Keep([]byte(refusal.Message))
	case c.stage == fault.AtData || c.entry.Faults != nil:
		c.entry.Status = map[fault.SMTP]int{fault.AtConnect: 220, fault.AtAuth: 235}[c.stage]
		c.entry.Status = cmp.Or(c.entry.Status, 250)
	default:
		return
	}
	c.world.Do(func(tx *sandbox.Tx) {
		c.target.Deposits.Settle(message.Envelopes(c.accepted))
		tx.Record(c.entry)
		if dropped {
			tx.ReplyLost(c.accepted)
		}
	})
}
