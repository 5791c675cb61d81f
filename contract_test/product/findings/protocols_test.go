package findings_test

import (
	"crypto/tls"
	"io"
	"net"
	"strings"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func TestHTTP2WithPriorKnowledgeIsNamed(t *testing.T) {
	r := rig.Start(t, "")
	for _, conn := range []net.Conn{
		rig.Must(net.Dial("tcp", strings.TrimPrefix(r.URL, "http://"))),
		rig.Must(tls.Dial("tcp", strings.TrimPrefix(r.HTTPSURL, "https://"), r.Roots())),
	} {
		rig.Must(io.WriteString(conn, "PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n"))
		reply, _ := io.ReadAll(conn)
		rig.NoError(t, conn.Close())
		rig.Contains(t, string(reply), "HTTP/1.1 505 ")
		finding := r.Get("/findings").Part("items.0")
		rig.Contains(t, finding.At("message"), "HTTP/2")
		rig.Contains(t, finding.At("remedy"), "HTTP/1.1")
		rig.Lacks(t, finding.Body, "PRI")
	}
	hasFindings(r, "unknown-route unknown-route")
}

func TestABrowsersOwnRequestForAnIconIsNoFinding(t *testing.T) {
	r := rig.Start(t, "")
	r.Do("GET", "/favicon.ico", "", "Host", "api2.qasemail.qas.com").OK(404)
	r.Do("GET", "/favicon.ico", "", "Host", "mail.surenotifyapi.com").OK(403)
	r.NoFindings()
	r.Do("POST", "/favicon.ico", "", "Host", "api2.qasemail.qas.com").OK(404)
	hasFindings(r, "unknown-route")
}
