//go:build interop

package clients_test

import (
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mockmail/mockmail"
	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

// startWithSMTPS also returns the file of the CA.
func startWithSMTPS(t *testing.T) (*rig.Rig, string) {
	r := rig.Start(t, "", func(o *mockmail.Options) { o.SMTPSPort = new(0) })
	return r, rig.WriteFile(t, filepath.Join(t.TempDir(), "ca.pem"), string(r.CACert()))
}

func TestInteropDotsAndQuotesSurviveEachWayOfSMTP(t *testing.T) {
	r, ca := startWithSMTPS(t)
	for runtime, script := range map[string]string{python: "smtp_ways.py", "node": "smtp_ways.mjs"} {
		for way, addr := range map[string]string{"plain": r.SMTPAddr, "starttls": r.SMTPAddr, "ssl": r.SMTPSAddr} {
			outside(t, runtime, clientFile(script), addr, way, ca)
			last := r.Get("/messages?limit=1").Lists("items", "to", `"a b"@example.org`)
			source := strings.ReplaceAll(r.Source(last.At("items.0.id")), "\r\n", "\n")
			rig.Contains(t, source, "\n\n.btn{color:red}\n.\n..two\n")
		}
	}
	r.Get("/messages").Has(`{"total":6}`)
}

func TestInteropCurlAndSwaksMakeNoFindingBySMTP(t *testing.T) {
	r, ca := startWithSMTPS(t)
	mail := rig.WriteFile(t, filepath.Join(t.TempDir(), "mail.eml"), rig.PlainMail)
	for _, url := range []string{"smtp://" + r.SMTPAddr, "smtps://" + r.SMTPSAddr} {
		outside(t, "curl", "-sS", "--noproxy", "*", url, "--ssl-reqd", "--cacert", ca, "-u", "sender@example.com:test",
			"--mail-auth", "sender@example.com", "--mail-from", "shop@example.net",
			"--mail-rcpt", "a@example.org", "-T", mail)
	}
	for way, addr := range map[string]string{"--tls": r.SMTPAddr, "--tls-on-connect": r.SMTPSAddr} {
		outside(t, "swaks", "--server", addr, way, "--pipeline",
			"--from", "sender@example.com", "--to", "a@example.org")
	}
	r.Get("/messages").Has(`{"total":4}`)
	r.Get("/findings?severity=all").Has(`{"total":0}`)
}

func TestInteropAClientsTroubleWithTLSIsAFinding(t *testing.T) {
	r, _ := startWithSMTPS(t)
	for runtime, script := range map[string]string{python: "smtp_ways.py", "node": "smtp_ways.mjs"} {
		for _, try := range []struct{ addr, way, code, cause string }{
			{r.SMTPAddr, "ssl", "eevid-wrong-port", "--smtps-port"},
			{r.SMTPAddr, "starttls", "eevid-tls-failed", "certificate"},
			{r.SMTPSAddr, "ssl", "eevid-tls-failed", "certificate"},
		} {
			rig.Exits(t, exec.CommandContext(t.Context(), runtime, clientFile(script), try.addr, try.way, ""), 1)
			r.Get("/findings?severity=all&wait=30s").Lists("items", "code", try.code)
			r.Found(try.code, try.cause)
			r.Control("POST", "/reset", "").OK(200)
		}
	}
}
