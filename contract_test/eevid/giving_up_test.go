package eevid_test

import (
	"net"
	"strings"
	"testing"

	"github.com/mockmail/mockmail"
	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func TestEevidSaysNothingOfAClientThatGivesUpOnADelay(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		stage  string
		before []string
		last   string
	}{
		"the greeting": {stage: "connect"},
		"AUTH":         {"auth", []string{hello}, authPlain("sender@example.com", "test") + "\r\n*\r\n"},
		"MAIL":         {"mail", []string{hello}, sender[4:] + "\r\n"},
		"RCPT":         {"rcpt", []string{hello, sender}, recipient[4:] + "\r\nQUIT\r\n"},
		"a pipeline":   {"rcpt", []string{hello, sender}, recipient[4:] + "\r\nDATA\r\n"},
		"the mail":     {"data", []string{hello, sender, recipient, data}, rig.PlainMail + ".\r\n"},
	} {
		t.Run(name, func(t *testing.T) {
			var log strings.Builder // which is whole once the server has closed
			r := rig.Start(t, "faults: [{smtp: "+c.stage+", delay: 1h}]", withSMTPS,
				func(o *mockmail.Options) { o.Log = &log })
			client := connect(r, r.SMTPSAddr)
			rig.NoError(t, client.handshake(r.Roots()))
			if c.stage != "connect" {
				client.expect("220")
			}
			client.play(c.before...)
			client.send(c.last)
			r.Get("/requests?wait=30s")
			rig.NoError(t, client.conn.Close())
			reset(r)
			rig.NoError(t, r.Close())
			rig.Contains(t, log.String(), strings.ToUpper(c.stage))
			rig.Lacks(t, log.String(), "eevid-sandbox-ended", "eevid-tls-abandoned", "eevid-smtp-probe", "bad-")
		})
	}
}

func TestEevidReportsAMailThatIsSentAgainAfterGivingUpOnItsReply(t *testing.T) {
	r := rig.Start(t, "faults: [{smtp: data, delay: 1h, times: 1}]")
	c := dialPlain(r)
	c.play(hello, sender, recipient, data)
	c.send(rig.PlainMail + ".\r\n")
	rig.NoError(t, c.conn.(*net.TCPConn).CloseWrite())
	c.expect("250") // by which the test knows that the server has seen it leave
	findings(r, "")
	dialPlain(r).play(hello, sender, recipient, data, body)
	findings(r, "duplicate-send")
}
