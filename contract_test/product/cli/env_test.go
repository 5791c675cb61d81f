//go:build unix

package cli_test

import (
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mockmail/mockmail"
	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func TestEnvPrintsSettingsThatAShellReadsBack(t *testing.T) {
	const key = `it's $(a) "key"`
	r := rig.Start(t, "", func(o *mockmail.Options) { o.Token = "secret" })
	id := r.Do("POST", "/_mockmail/v1/sandboxes",
		"vendors: {surenotify: {api_key: "+rig.Quote(key)+"}}", "Authorization", "Bearer secret").At("id")
	rig.Contains(t, rig.Exits(t, rig.Command(t, "env", "--url", r.URL), 1), "token")
	env := func(format string) string {
		return rig.Exits(t,
			rig.Command(t, "env", "--url", r.URL, "--token", "secret", "--sandbox", id, "--format", format), 0)
	}
	rig.Equal(t, rig.Exits(t, exec.Command("sh", "-c",
		env("sh")+`printf %s "$MOCKMAIL_SURENOTIFY_API_KEY"; cat "$MOCKMAIL_CA_FILE"`), 0), key+string(r.CACert()))
	rig.Equal(t, rig.Reply{T: t, Body: env("json")}.At("MOCKMAIL_SMTP_ADDR"), r.SMTPAddr)
	rig.Contains(t, env("powershell"), `$env:MOCKMAIL_SURENOTIFY_API_KEY = 'it''s $(a) "key"'`)
	rig.Contains(t, env("dotenv"), "\nhttps_proxy="+r.URL+"\n")
	health := rig.Command(t, "health", "--http-port", strings.TrimPrefix(r.DeadURL(), "http://127.0.0.1:"))
	health.Env = append(health.Env, "MOCKMAIL_URL="+r.URL)
	rig.Exits(t, health, 1)
}

// mapped is a port of this machine that leads to a server's HTTP port, as a container's mapping does.
func mapped(t *testing.T, r *rig.Rig) *httptest.Server {
	front := httptest.NewServer(httputil.NewSingleHostReverseProxy(rig.Must(url.Parse(r.URL))))
	t.Cleanup(front.Close)
	return front
}

func TestEnvBehindAPortMappingPrintsNoInnerPort(t *testing.T) {
	r := rig.Start(t, "")
	front := mapped(t, r)
	cmd := rig.Command(t, "env", "--url", front.URL, "--format=json", "--mapped-smtp-port=2525")
	var notes strings.Builder
	cmd.Stderr = &notes
	env := rig.Reply{T: t, Body: string(rig.Must(cmd.Output()))}
	env.Has(`{"MOCKMAIL_SMTP_ADDR":"127.0.0.1:2525","MOCKMAIL_HTTPS_URL":"https://` +
		front.Listener.Addr().String() + `"}`)
	rig.Equal(t, notes.String(),
		"mockmail: SFTP is left out, since the server is behind a port mapping; add --mapped-sftp-port\n")
	steering := string(rig.Must(os.ReadFile(filepath.Join(env.At("MOCKMAIL_CLIENT_DIR"), "steering.tsv"))))
	rig.Contains(t, steering, ":25\t127.0.0.1\t2525\n")
	rig.Lacks(t, env.Body+strings.ReplaceAll(steering, "\t", ":"), "MOCKMAIL_SFTP_ADDR", r.SFTPAddr, r.SMTPAddr)
}

func TestEnvKeepsTheUsersCAsAndQuotesDotenvValues(t *testing.T) {
	r := rig.Start(t, `vendors: {surenotify: {api_key: "a#b$c"}, qas: {key: "it's $1"}}`)
	rig.Contains(t, rig.Exits(t, rig.Command(t, "env", "--url", r.URL, "--format=dotenv"), 0),
		"\nMOCKMAIL_SURENOTIFY_API_KEY='a#b$c'\n", "\n"+`MOCKMAIL_QAS_KEY="it's \$1"`+"\n")
	names := []string{"NODE_EXTRA_CA_CERTS", "REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE", "SSL_CERT_FILE"}
	cmd := rig.Command(t, "env", "--url", r.URL, "--format=json")
	for _, name := range names {
		cmd.Env = append(cmd.Env, name+"="+rig.WriteFile(t, filepath.Join(t.TempDir(), "own.pem"), "own "+name))
	}
	env := rig.Reply{T: t, Body: rig.Exits(t, cmd, 0)}
	for _, name := range names {
		rig.Equal(t, string(rig.Must(os.ReadFile(env.At(name)))), string(r.CACert())+"own "+name)
	}
}

func TestEnvFindsASandboxByItsLabel(t *testing.T) {
	r := rig.Start(t, "")
	box := r.SandboxWith("label=signs+up", "")
	rig.Contains(t, says(r, 0, "env", "--sandbox", "signs up"), box.Login.SurenotifyKey)
}
