//go:build interop

package clients_test

import (
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

// python is Debian's, which has the packaged paramiko and requests.
const python = "/usr/bin/python3"

func clientFile(name string) string { return rig.Must(filepath.Abs("testdata/" + name)) }

// outside runs a client. One that is not installed fails the test.
func outside(t *testing.T, words ...string) string {
	t.Helper()
	return rig.Exits(t, exec.CommandContext(t.Context(), words[0], words[1:]...), 0)
}

// serveFrozen is the built binary, with the rigs' clock.
func serveFrozen(t *testing.T) *rig.Process {
	t.Parallel()
	p := rig.Serve(t, rig.Command(t, "--scenario", rig.BaseFile()))
	t.Cleanup(func() { _ = p.Cmd.Process.Signal(syscall.SIGTERM) })
	return p
}

func TestInteropCurlPlaysTheDocumentsExamples(t *testing.T) {
	p := serveFrozen(t)
	curl := func(path string, args ...string) rig.Reply {
		return rig.Reply{T: t, Status: 200, Body: outside(t,
			append([]string{"curl", "-sS", "--noproxy", "*", "--fail-with-body", p.URL + path}, args...)...)}
	}
	curl("/v1/messages", "-H", "x-api-key: test-key", "--json", rig.BobsMail).
		Has(`{"success":[{"address":"bob@gmail.com"}]}`)
	curl("/email/v1/send", "-u", "test:test", "--json", "["+rig.LinkItem("inge.person@example.net", "ref123-1227")+"]").
		Has(`[{"resultCode":1000}]`)
	curl("/v2/validity/fake%20address@gmal.com?timeout=5&key=test-key").
		Has(`{"corrections":["fakeaddress@gmail.com","fakeaddress@gmal.com"]}`)
	curl("/webhooks/"+p.Login.EverestKey, "--json", "[{"+rig.CreatedFields+"}]")
	p.LatestEvent(rig.CreatedFields, "")
	outside(t, "curl", "-sS", "smtp://"+p.SMTPAddr, "--mail-from",
		"sender@example.com", "--mail-rcpt", "bounce@mockmail.test",
		"-T", rig.WriteFile(t, filepath.Join(t.TempDir(), "mail.eml"), rig.PlainMail))
	p.Advance("1s")
	curl("/srv/jlist/0123456789_ABCDEFGH/20260105/20260105").Has(`[{"status":"E"}]`)
	curl("/email/v1/platform/EMAILC/partner/11111111111/ref/ref123-1227", "-u", "test:test").Has(`{"resultCode":1001}`)

	// What "copy as curl" gives makes the same request again.
	p.Surenotify("POST", "/v1/messages",
		strings.Replace(rig.SendTo("a@example.com"), "Hello", "it's $(id) `id` \\\\ !", 1)).OK(200)
	original := p.Get("/requests/" + p.Get("/requests").At("items.0.id"))
	outside(t, "sh", "-c", original.At("curl"))
	p.Get("/requests?limit=1").
		Has(`{"items":[{"status":200,"body":` + rig.Quote(original.At("body")) + `}]}`).Has(`{"total":9}`)
}

func TestInteropSMTPClients(t *testing.T) {
	p := serveFrozen(t)
	host, port, _ := net.SplitHostPort(p.SMTPAddr)
	ca := rig.WriteFile(t, filepath.Join(t.TempDir(), "ca.pem"), p.Do("GET", "/_mockmail/ca.pem", "").Body)
	for _, mechanism := range []string{"PLAIN", "LOGIN"} {
		outside(t, "swaks", "--server", p.SMTPAddr, "--tls", "--tls-verify",
			"--tls-ca-path", ca, "--auth", mechanism, "--auth-user", "sender@example.com",
			"--auth-password", "test", "--from", "shop@example.net", "--to",
			"a@example.org.eevid.com", "--add-header", "X-eEvid-SourceID: "+mechanism)
	}
	outside(t, python, clientFile("mail.py"), host, port, ca)
	outside(t, "node", clientFile("mail.mjs"), host, port, ca)
	p.Advance("1s")
	const international = `{"status":"S","to":"用戶@example.org","subject":"Grüße","af":["Rechnung März.pdf"]}`
	p.JList("/full").Has(`[` + international + `,` + international +
		`,{"status":"S","xfield":"LOGIN"},{"xfield":"PLAIN","to":"a@example.org"}]`)
}

func TestInteropSFTPClients(t *testing.T) {
	p := serveFrozen(t)
	host, port, _ := net.SplitHostPort(p.SFTPAddr)
	home := t.TempDir()
	rig.NoError(t, os.Mkdir(filepath.Join(home, ".ssh"), 0o700))
	known := rig.WriteFile(t, filepath.Join(home, ".ssh", "known_hosts"),
		p.Do("GET", "/_mockmail/known_hosts", "").Body)
	sshOptions := "-F none -o UserKnownHostsFile=" + known +
		" -o StrictHostKeyChecking=yes -o BatchMode=no -o PubkeyAuthentication=no"
	openSSH, at := "sshpass -p test %s "+sshOptions+" -P "+port+" ", "test@"+host
	sftp := `echo "VERB -p FROM TO" | ` + strings.Replace(openSSH, "%s", "sftp", 1) + "-b - " + at
	scp := strings.Replace(openSSH, "%s", "scp -p", 1)
	lftp := `lftp --norc -c 'set net:max-retries 1; set sftp:connect-program "ssh -a -x ` +
		sshOptions + `"; open -u test,test sftp://` + p.SFTPAddr + `; VERB FROM -o TO'`
	curl := "HOME=" + home + " curl -sS -u test:test "
	program := " " + host + " " + port + " " + known + " VERB FROM TO"
	paramiko, jsch := python+" "+clientFile("batch.py")+
		program, "java -cp /usr/share/java/jsch.jar "+clientFile("Batch.java")+program

	// The file takes many packets, so that writes overlap.
	const rows = 20_000
	input := rig.WriteFile(t, filepath.Join(home, "in.csv"),
		"email\r\n"+strings.Repeat("bounce@mockmail.test\r\n", rows))
	malformed := rig.WriteFile(t, filepath.Join(home, "bad.csv"), "email\n")
	for name, commands := range map[string][2]string{
		"sftp": {sftp, sftp}, "scp": {scp + "FROM " + at + ":TO", scp + at + ":FROM TO"},
		"lftp": {lftp, lftp}, "paramiko": {paramiko, paramiko}, "jsch": {jsch, jsch},
		"curl": {curl + "-T FROM sftp://" + p.SFTPAddr + "/TO", curl + "-o TO sftp://" + p.SFTPAddr + "/FROM"},
	} {
		t.Run(name, func(t *testing.T) {
			line := func(template, verb, from, to string) string {
				return strings.NewReplacer("VERB", verb, "FROM", from, "TO", to).Replace(template)
			}
			outside(t, "sh", "-c", line(commands[0], "put", input, "incoming/"+name+".csv"))
			p.In(t).Advance("2s")
			output := filepath.Join(t.TempDir(), "out.csv")
			outside(t, "sh", "-c", line(commands[1], "get", "outgoing/"+name+".csv", output))
			rig.Equal(t, string(rig.Must(os.ReadFile(output))) == rig.ResultHeader+
				strings.Repeat(`"bounce@mockmail.test","undeliverable",""`+"\r\n", rows), true)

			// Some clients overlook a failed close, so the cause must be found elsewhere.
			err := exec.CommandContext(t.Context(), "sh", "-c",
				line(commands[0], "put", malformed, "incoming/bad-"+name)).Run()
			t.Logf("on a rejected file: %v", err)
			p.In(t).Found("qas-file-rejected", "bad-"+name, "LF alone")
		})
	}
	p.Get("/findings?code=qas-not-allowed").Has(`{"total":0}`)
}

// From version 1.63 on, rclone uploads under a temporary name unless it is told to work in place.
func TestInteropRcloneProbesForAShellAndStillPassesStrict(t *testing.T) {
	t.Parallel()
	const script = `set -e
export RCLONE_CONFIG="$PWD/rclone.conf"
rclone config create qas sftp host 127.0.0.1 port "${MOCKMAIL_SFTP_ADDR#*:}" user test pass test
printf %s "$1" >list.csv
RCLONE_INPLACE=true rclone copy list.csv qas:incoming
curl -sS --fail --noproxy '*' --json '{"by":"2s"}' "$MOCKMAIL_URL/_mockmail/v1/sandboxes/default/clock/advance"
rclone cat qas:outgoing/list.csv`
	cmd := rig.Command(t, "run", "--strict", "--scenario", rig.BaseFile(), "--", "sh", "-c", script, "sh", rig.SmallCSV)
	rig.Contains(t, rig.Exits(t, cmd, 0), rig.SmallResult, "qas-no-shell")
}

func TestInteropOpenSSLThatTakesOnlyRSA(t *testing.T) {
	p := serveFrozen(t)
	ca := rig.WriteFile(t, filepath.Join(t.TempDir(), "ca.pem"), p.Do("GET", "/_mockmail/ca.pem", "").Body)
	for _, only := range []string{
		"-tls1_3 -sigalgs rsa_pss_rsae_sha256", "-tls1_2 -sigalgs RSA+SHA256",
		"-tls1_2 -cipher aRSA", "-tls1_2 -cipher kRSA",
	} {
		for _, port := range []string{strings.TrimPrefix(p.HTTPSURL, "https://"), p.SMTPAddr + " -starttls smtp"} {
			rig.Contains(t, outside(t, strings.Fields("openssl s_client -verify_return_error -CAfile "+ca+
				" -verify_hostname api2.qasemail.qas.com "+only+" -connect "+port)...), "Server public key is 2048 bit")
		}
	}
}

func TestInteropTheGoExamplePasses(t *testing.T) {
	t.Parallel()
	cmd := rig.Command(t, "run", "--strict", "--", "go", "test", "-count=1")
	cmd.Dir = rig.InRepo("examples/go")
	rig.Contains(t, rig.Exits(t, cmd, 0), "PASS")
}

func TestInteropAnotherModuleCanImportMockmailtest(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	rig.WriteFile(t, filepath.Join(dir, "go.mod"),
		"module app.example\ngo 1.26.0\nrequire github.com/mockmail/mockmail v0.0.0\n"+
			"replace github.com/mockmail/mockmail => "+rig.InRepo(".")+"\n")
	rig.WriteFile(t, filepath.Join(dir, "go.sum"), string(rig.Must(os.ReadFile(rig.InRepo("go.sum")))))
	rig.WriteFile(t, filepath.Join(dir, "readme_test.go"),
		rig.Matches("(?s)```go\n(package .*?)```", map[string]string{"": rig.FilesOf(t, ".md")["README.md"]})[0])
	cmd := exec.CommandContext(t.Context(), "go", "test", "-mod=mod", "-v")
	cmd.Dir = dir
	rig.Contains(t, rig.Exits(t, cmd, 0), "--- PASS")
}
