//go:build unix

package cli_test

import (
	"os/exec"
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
