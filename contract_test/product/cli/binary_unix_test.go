//go:build unix

package cli_test

import (
	"bufio"
	"encoding/json"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/mockmail/mockmail"
	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func TestServeTakesVariablesAndStopsCleanlyMidWork(t *testing.T) {
	t.Parallel()
	for _, signal := range []os.Signal{syscall.SIGINT, syscall.SIGTERM} {
		cmd, spools := rig.Command(t, "--ready-file", "ready.json"), t.TempDir()
		cmd.Env = append(cmd.Env, "MOCKMAIL_SEED=7",
			"MOCKMAIL_SCENARIO=frozen,demo", "MOCKMAIL_MAX_BODY=1KiB", "TMPDIR="+spools,
			"MOCKMAIL_SCENARIO_TEXT=faults: [{vendor: everest, hang: true}]")
		p := rig.Serve(t, cmd)
		p.Get("").Has(`{"seed":7,"scenarios":["frozen","demo","scenario-text"]}`)
		rig.Contains(t, rig.Exits(t, rig.Command(t, "health", "--url", p.URL), 0), "ok")
		p.Everest(strings.Repeat(" ", 1025)).OK(413)
		go func() { _, _ = p.Try("POST", "/webhooks/"+p.Login.EverestKey, "[]") }()
		p.Get("/requests?min=2&wait=30s")
		rig.Must(p.DialSMTP())
		rig.Must(rig.Must(p.SFTP().Create("incoming/half.csv")).Write([]byte(rig.SmallCSV)))
		rig.Equal(t, string(rig.Must(os.ReadFile(filepath.Join(cmd.Dir, "ready.json")))),
			`{"http":"`+p.URL+`","https":"`+p.HTTPSURL+`","sftp":"`+p.SFTPAddr+`","smtp":"`+p.SMTPAddr+`"}`+"\n")

		log := p.Stop(signal)
		for line := range strings.Lines(log) {
			rig.Equal(t, json.Valid([]byte(line)), true)
		}
		rig.Contains(t, log, `"msg":"request"`, `"status":413`, `"code":"over-limit"`)
		rig.Equal(t, len(rig.Must(os.ReadDir(spools)))+len(rig.Must(os.ReadDir(cmd.Dir))), 0)
	}
}

func TestServeStopsWhileAScenarioIsBeingFetched(t *testing.T) {
	t.Parallel()
	asked := make(chan struct{})
	stalled := rig.Listen(t, func(_ int, get rig.Reply) int {
		close(asked)
		<-get.Request.Context().Done()
		return 200
	})
	cmd := rig.Command(t, "--scenario", stalled.URL)
	rig.NoError(t, cmd.Start())
	<-asked
	rig.NoError(t, cmd.Process.Signal(syscall.SIGTERM))
	rig.NoError(t, cmd.Wait())
}

func TestTheBannerAndTheLogAreReadable(t *testing.T) {
	t.Parallel()
	cmd := rig.Command(t, "--seed", "7", "--scenario", rig.BaseFile())
	p := &rig.Process{Cmd: cmd, Output: bufio.NewReader(rig.Must(cmd.StdoutPipe()))}
	rig.NoError(t, cmd.Start())
	var banner string
	for !strings.Contains(banner, "--data-raw") {
		banner += rig.Must(p.Output.ReadString('\n'))
	}
	rig.Contains(t, banner, "seed 7", "api_key=test-key",
		"private_key=0123456789_ABCDEFGH", "SFTP", "bounce@mockmail.test")
	p.Rig = rig.Attach(t, &mockmail.Server{URL: rig.Matches(`curl (http://[^/]+)`, map[string]string{"": banner})[0]})
	hooks := p.Hooks(nil)
	p.Send("bounce@mockmail.test")
	p.Advance("1s")
	p.Control("PUT", "/qas/files/incoming/a%0Ab%1B.csv", "")
	log := p.Stop(syscall.SIGTERM)
	rig.Contains(t, log,
		"09:00:00.000 surenotify request  POST /v1/messages -> 200\n",
		"09:00:01.000 surenotify step     bounce bounce@mockmail.test: 550 5.1.1 User unknown (",
		"09:00:01.000 surenotify callback bounce "+hooks.URL+" -> 200\n",
		`PUT /incoming/a\nb\x1b.csv`, "qas-file-rejected")
	rig.Lacks(t, log, "\x1b")
}

func TestRunSetsTheEnvironmentAndPassesOnTheExitCode(t *testing.T) {
	t.Parallel()
	cmd := rig.Command(t, "run", "--", "sh", "-c", `echo "$MOCKMAIL_SURENOTIFY_API_KEY $MOCKMAIL_SP247_GATE_IDS `+
		`$no_proxy"; test "$HTTPS_PROXY" = "$MOCKMAIL_URL" -a -s "$SSL_CERT_FILE" && exit 3`)
	cmd.Env = append(cmd.Env, "NO_PROXY=db.internal,.surenotifyapi.com,*", "no_proxy=")
	rig.Equal(t, rig.Exits(t, cmd, 3), "test-key htvbcrfX localhost,127.0.0.1,::1,db.internal\n")
	rig.Exits(t, rig.Command(t, "run", "--", "no-such-command"), 127)
	rig.Exits(t, rig.Command(t, "run", "--", "sh", "-c", "kill -KILL $$"), 137)
}

// underRun starts a command that names its server and waits for a line or a signal.
func underRun(t *testing.T, flags ...string) (*rig.Rig, *exec.Cmd, io.Writer, *strings.Builder) {
	cmd := rig.Command(t, append(append([]string{"run"}, flags...), "--",
		"sh", "-c", `trap 'exit 42' TERM; echo "$MOCKMAIL_URL"; read line`)...)
	stdin, stdout, stderr := rig.Must(cmd.StdinPipe()),
		bufio.NewReader(rig.Must(cmd.StdoutPipe())), new(strings.Builder)
	cmd.Stderr = stderr
	rig.NoError(t, cmd.Start())
	return rig.Attach(t,
		&mockmail.Server{URL: strings.TrimSpace(rig.Must(stdout.ReadString('\n')))}), cmd, stdin, stderr
}

func TestRunPrintsFindingsAndStrictFailsOnThem(t *testing.T) {
	t.Parallel()
	for flag, code := range map[string]int{"--strict": 1, "--scenario=frozen": 0} {
		r, cmd, stdin, stderr := underRun(t, flag)
		box := r.Sandbox("")
		box.Post(`{"event":"opened"}`)
		box.Control("DELETE", "", "").OK(204)
		rig.Must(io.WriteString(stdin, "\n"))
		_ = cmd.Wait()
		rig.Equal(t, cmd.ProcessState.ExitCode(), code)
		rig.Contains(t, stderr.String(), "1x everest everest-discard")
	}
	rig.Exits(t, rig.Command(t, "run", "--strict", "--", "true"), 0)
}

func TestRunPassesSignalsOn(t *testing.T) {
	t.Parallel()
	_, cmd, _, _ := underRun(t)
	rig.NoError(t, cmd.Process.Signal(syscall.SIGTERM))
	rig.Fails(t, cmd.Wait(), "exit status 42")
}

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
