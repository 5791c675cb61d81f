package eevid_test

import (
	"crypto/tls"
	"crypto/x509"
	"io"
	"net"
	"testing"

	"github.com/mockmail/mockmail"
	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func TestEevidStartsAfreshAfterSTARTTLS(t *testing.T) {
	r := rig.Start(t, "")
	c := dialPlain(r)
	c.play(hello, "235 "+authPlain("other@example.com", "test"), "220 STARTTLS\r\nEHLO smuggled.example")
	rig.NoError(t, c.handshake(r.Roots()))
	c.play("503 " + sender[4:])
	rig.Lacks(t, c.play(hello), "STARTTLS")
	c.play("503 STARTTLS", sender, recipient, data, body, "235 "+authPlain("other@example.com", "test"))
	r.JList("").Lists("", "to", "a@example.org")
}

func TestEevidServesSMTPSOnlyIfAsked(t *testing.T) {
	off := rig.Start(t, "")
	rig.Equal(t, off.SMTPSAddr, "")
	rig.Lacks(t, off.Do("GET", "/_mockmail/v1/server", "").Body, "smtps")

	r := rig.Another(t, "", withSMTPS, func(o *mockmail.Options) { o.NoSTARTTLS = true })
	described := r.Do("GET", "/_mockmail/v1/server", "").Has(`{"addresses":{"smtps":"` + r.SMTPSAddr + `"}}`)
	rig.Contains(t, described.Body, `{"host":"secure.eevid.com","port":465,"protocol":"smtps"}`)
	dialSMTPS(r).play(hello, sender, recipient, data, body)
	r.JList("").Lists("", "to", "a@example.org")
	dialPlain(r).play(hello, "502 STARTTLS")
	r.Found("bad-request", "STARTTLS is not offered")

	r.AddFault("{smtp: connect, reply: 554 No service}")
	c := connect(r, r.SMTPSAddr)
	rig.NoError(t, c.handshake(r.Roots()))
	c.expect("554")
}

func TestEevidNamesTheCauseOfAFailedHandshake(t *testing.T) {
	r := rig.Start(t, "", withSMTPS)
	box := r.Sandbox("")
	for cause, config := range map[string]*tls.Config{
		"bad certificate":      {RootCAs: x509.NewCertPool()},
		"unsupported versions": {MinVersion: tls.VersionTLS10, MaxVersion: tls.VersionTLS11},
	} {
		c := dialPlain(r)
		c.play(hello, "250 MAIL FROM:<"+box.Login.EevidEmail+">", "250 RSET", "220 STARTTLS")
		rig.Fails(t, c.handshake(config))
		awaitFinding(box, "eevid-tls-failed", cause)
		rig.Fails(t, connect(r, r.SMTPSAddr).handshake(config))
		awaitFinding(r, "eevid-tls-failed", cause)
		reset(box)
		reset(r)
	}
	c := dialPlain(r)
	c.play("220 STARTTLS")
	c.send("EHLO client.example\r\n")
	awaitFinding(r, "eevid-tls-failed", "does not look like a TLS handshake")
}

func TestEevidWarnsOfAClientThatLeavesAfterTheHandshake(t *testing.T) {
	r := rig.Start(t, "")
	rig.NoError(t, dialSTARTTLS(r).conn.Close())
	awaitFinding(r, "eevid-tls-abandoned", "certificate")
	r.NoFindings()
}

func TestEevidSaysThatAClientHasTheWrongPort(t *testing.T) {
	r := rig.Start(t, "", withSMTPS)
	rig.Fails(t, connect(r, r.SMTPAddr).handshake(r.Roots()))
	awaitFinding(r, "eevid-wrong-port", "--smtps-port")
	reset(r)
	connect(r, r.SMTPSAddr).send("EHLO client.example\r\n")
	awaitFinding(r, "eevid-wrong-port", "plain text")
}

func TestEevidIgnoresAHealthCheck(t *testing.T) {
	r := rig.Start(t, "", withSMTPS)
	for _, addr := range []string{r.SMTPAddr, r.SMTPSAddr} {
		conn := connect(r, addr).conn.(*net.TCPConn)
		rig.NoError(t, conn.CloseWrite())
		rig.Must(io.ReadAll(conn)) // the server is done with it
	}
	findings(r, "")
	r.Get("/requests").Has(`{"total":0}`)
}
