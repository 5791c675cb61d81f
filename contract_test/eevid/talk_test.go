package eevid_test

import (
	"crypto/tls"
	"encoding/base64"
	"fmt"
	"io"
	"net"
	"net/textproto"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/mockmail/mockmail"
	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

// Steps of a conversation, each with the code that it is to get.
const (
	hello     = "250 EHLO client.example"
	sender    = "250 MAIL FROM:<sender@example.com>"
	recipient = "250 RCPT TO:<a@example.org>"
	data      = "354 DATA"
	body      = "250 " + rig.PlainMail + "."
)

func encode(text string) string { return base64.StdEncoding.EncodeToString([]byte(text)) }

func authPlain(user, password string) string {
	return "AUTH PLAIN " + encode("\x00"+user+"\x00"+password)
}

// chunk is a step that sends text, which ends in CRLF, by BDAT.
func chunk(code int, text, mark string) string {
	return fmt.Sprintf("%d BDAT %d%s\r\n%s", code, len(text), mark, strings.TrimSuffix(text, "\r\n"))
}

func withSMTPS(o *mockmail.Options) { o.SMTPSPort = new(0) }

// talk is an SMTP client that sends exactly what it is given.
type talk struct {
	*rig.Rig
	conn net.Conn
	text *textproto.Conn
}

func connect(r *rig.Rig, addr string) *talk {
	conn := rig.Must(net.Dial("tcp", addr))
	r.T.Cleanup(func() { _ = conn.Close() })
	rig.NoError(r.T, conn.SetDeadline(time.Now().Add(5*time.Minute)))
	return &talk{r, conn, textproto.NewConn(conn)}
}

func (c *talk) handshake(config *tls.Config) error {
	config.ServerName = "localhost"
	secure := tls.Client(c.conn, config)
	c.conn, c.text = secure, textproto.NewConn(secure)
	return secure.Handshake()
}

func dialPlain(r *rig.Rig) *talk {
	c := connect(r, r.SMTPAddr)
	c.expect("220")
	return c
}

func dialSTARTTLS(r *rig.Rig) *talk {
	c := dialPlain(r)
	c.play(hello, "220 STARTTLS")
	rig.NoError(r.T, c.handshake(r.Roots()))
	return c
}

func dialSMTPS(r *rig.Rig) *talk {
	c := connect(r, r.SMTPSAddr)
	rig.NoError(r.T, c.handshake(r.Roots()))
	c.expect("220")
	return c
}

// eachWay runs a test in plain text, after STARTTLS and on the SMTPS port.
func eachWay(t *testing.T, test func(r *rig.Rig, dial func(*rig.Rig) *talk)) {
	t.Parallel()
	for name, dial := range map[string]func(*rig.Rig) *talk{
		"plain": dialPlain, "STARTTLS": dialSTARTTLS, "SMTPS": dialSMTPS,
	} {
		t.Run(name, func(t *testing.T) { test(rig.Start(t, "", withSMTPS), dial) })
	}
}

func (c *talk) send(text string) { rig.Must(io.WriteString(c.conn, text)) }

// expect reads the reply to a step, and returns its text.
func (c *talk) expect(step string) string {
	c.T.Helper()
	_, text, err := c.text.ReadResponse(rig.Must(strconv.Atoi(step[:3])))
	if err != nil {
		c.T.Fatalf("%.200q got %v", step, err)
	}
	return text
}

// play sends each step and awaits its reply. It returns the text of the last.
func (c *talk) play(steps ...string) (text string) {
	c.T.Helper()
	for _, step := range steps {
		c.send(step[4:] + "\r\n")
		text = c.expect(step)
	}
	return text
}

// pipeline sends all steps in one write.
func (c *talk) pipeline(steps ...string) {
	c.T.Helper()
	var all strings.Builder
	for _, step := range steps {
		all.WriteString(step[4:] + "\r\n")
	}
	c.send(all.String())
	for _, step := range steps {
		c.expect(step)
	}
}

// ended waits until the server has closed the connection, with nothing more said.
func (c *talk) ended() {
	c.T.Helper()
	_, err := c.text.ReadLine()
	rig.Fails(c.T, err)
	rig.Lacks(c.T, err.Error(), "timeout")
}

// findings asserts the codes of all findings, warnings too, from the newest back.
func findings(r *rig.Rig, codes string) rig.Reply {
	r.T.Helper()
	return r.Get("/findings?severity=all").Lists("items", "code", codes)
}

// awaitFinding is for one that is made after the client has left. It asserts that there is no other.
func awaitFinding(r *rig.Rig, code, cause string) {
	r.T.Helper()
	r.Get("/findings?severity=all&wait=30s")
	rig.Contains(r.T, findings(r, code).At("items.0.message"), cause)
}

func reset(r *rig.Rig) { r.Control("POST", "/reset", "").OK(200) }
