package eevid

import (
	"cmp"
	"crypto/tls"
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
	"github.com/mockmail/mockmail/internal/engine/sandbox"
)

// command is one stage of an SMTP conversation, on its way past the faults and into the journal.
type command struct {
	conn     net.Conn
	world    *sandbox.World
	stage    fault.SMTP
	arriving bool // the conversation has just found this sandbox
	entry    *journal.Request
	accepted []*message.Message
}

func newCommand(conn net.Conn, box *sandbox.Sandbox, stage fault.SMTP, argument string) *command {
	return &command{conn: conn, world: box.World(), stage: stage, entry: &journal.Request{
		Protocol: "smtp", Vendor: name, Operation: string(stage),
		Method: strings.ToUpper(string(stage)), Target: argument,
	}}
}

// command starts a stage. A connection names no sandbox, so where there are
// several, a connect fault strikes at the first stage that does.
// A stranger names none, and is journaled in the default one.
func (s *session) command(who *owner, stage fault.SMTP, argument string) *command {
	if who == nil {
		return newCommand(s.conn, s.Sandboxes.Default, stage, argument)
	}
	c := newCommand(s.conn, who.box, stage, argument)
	c.arriving, s.line.greeted = who.box != s.line.greeted, who.box
	return c
}

func (c *command) refuse(reply *smtp.SMTPError, why *journal.Finding) error {
	c.entry.Findings = append(c.entry.Findings, why)
	return reply
}

func (c *command) findFault(recipients []string) (f *fault.Fault, delay time.Duration) {
	target := fault.Target{Vendor: name, Recipients: fault.To(recipients...)}
	c.world.Read(func(tx *sandbox.Tx) {
		if c.arriving {
			f = tx.Faults.First(target, func(s *fault.Spec) bool { return s.SMTP == fault.AtConnect })
		}
		if f == nil {
			f = tx.Faults.First(target, func(s *fault.Spec) bool { return s.SMTP == c.stage })
		}
		if f != nil {
			c.entry.Faults, delay = []string{f.ID}, f.NextDelay()
		}
	})
	return cmp.Or(f, new(fault.Fault)), delay
}

// run does the stage's work as far as a fault lets it, and returns the reply.
func (c *command) run(recipients []string, work func() error) error {
	err := c.world.Shield(func() error { return c.attempt(recipients, work) })
	if errors.Is(err, sandbox.ErrPanicked) {
		return errInternal
	}
	return err
}

func (c *command) attempt(recipients []string, work func() error) (err error) {
	started := time.Now()
	f, delay := c.findFault(recipients)
	if f.Reply != "" {
		code, status, text := f.SMTPReply()
		err = &smtp.SMTPError{Code: code, EnhancedCode: status, Message: cmp.Or(text, "Refused")}
	} else if f.Drop != fault.Before {
		err = work()
	}
	c.entry.Took = time.Since(started) + delay
	c.record(err, f.Drop != "")
	c.world.Sleep(delay, nil)
	switch {
	case f.Drop != "":
		limits.Reset(c.conn)
		return net.ErrClosed
	case f.Reply != "" && (f.SMTP == fault.AtConnect || c.entry.Status == 421): // such a reply ends the conversation
		_, _ = fmt.Fprintf(c.conn, "%s\r\n", f.Reply)
		_ = c.conn.Close()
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
		tx.Record(c.entry)
		if dropped {
			tx.ReplyLost(c.accepted)
		}
	})
}

// greeter lets the only sandbox's connect faults strike in place of the greeting.
type greeter struct {
	net.Listener
	server
}

func (g greeter) Accept() (net.Conn, error) {
	c, err := g.Listener.Accept()
	if err != nil {
		return nil, err
	}
	if g.Sandboxes.Shared() {
		return &greeting{Conn: c}, nil
	}
	return &greeting{Conn: c, greeted: g.Sandboxes.Default, due: true}, nil
}

// greeting acts at the first write, so that a delay holds up no other connection.
// Unlike a session, it outlasts STARTTLS.
type greeting struct {
	net.Conn
	greeted *sandbox.Sandbox // the one whose connect faults have their turn
	due     bool
}

func greetingOf(c net.Conn) *greeting {
	if secure, ok := c.(*tls.Conn); ok {
		c = secure.NetConn()
	}
	return c.(*greeting)
}

func (g *greeting) NetConn() net.Conn { return g.Conn }

func (g *greeting) Write(p []byte) (int, error) {
	if g.due {
		g.due = false
		if newCommand(g.Conn, g.greeted, fault.AtConnect, "").run(nil, func() error { return nil }) != nil {
			return 0, net.ErrClosed
		}
	}
	return g.Conn.Write(p)
}
