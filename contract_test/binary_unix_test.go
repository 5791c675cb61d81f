//go:build unix

package contract_test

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
)

func TestServeTakesVariablesAndStopsCleanlyMidWork(t *testing.T) {
	t.Parallel()
	for _, signal := range []os.Signal{syscall.SIGINT, syscall.SIGTERM} {
		cmd, spools := command(t, "--ready-file", "ready.json"), t.TempDir()
		cmd.Env = append(cmd.Env, "MOCKMAIL_SEED=7", "MOCKMAIL_SCENARIO=frozen,demo", "MOCKMAIL_MAX_BODY=1KiB", "TMPDIR="+spools,
			"MOCKMAIL_SCENARIO_TEXT=faults: [{vendor: everest, hang: true}]")
		p := serve(t, cmd)
		p.get("").has(`{"seed":7,"scenarios":["frozen","demo","scenario-text"]}`)
		contains(t, exits(t, command(t, "health", "--url", p.URL), 0), "ok")
		p.everest(strings.Repeat(" ", 1025)).ok(413)
		go func() { _, _ = p.try("POST", "/webhooks/"+p.login.everestKey, "[]") }()
		p.get("/requests?min=2&wait=30s")
		must(p.dialSMTP())
		must(must(p.sftp().Create("incoming/half.csv")).Write([]byte(smallCSV)))
		equal(t, string(must(os.ReadFile(filepath.Join(cmd.Dir, "ready.json")))),
			`{"http":"`+p.URL+`","https":"`+p.HTTPSURL+`","sftp":"`+p.SFTPAddr+`","smtp":"`+p.SMTPAddr+`"}`+"\n")

		log := p.stop(signal)
		for line := range strings.Lines(log) {
			equal(t, json.Valid([]byte(line)), true)
		}
		contains(t, log, `"msg":"request"`, `"status":413`, `"code":"over-limit"`)
		equal(t, len(must(os.ReadDir(spools)))+len(must(os.ReadDir(cmd.Dir))), 0)
	}
}

func TestServeStopsWhileAScenarioIsBeingFetched(t *testing.T) {
	t.Parallel()
	asked := make(chan struct{})
	stalled := listen(t, func(_ int, get reply) int {
		close(asked)
		<-get.request.Context().Done()
		return 200
	})
	cmd := command(t, "--scenario", stalled.URL)
	noError(t, cmd.Start())
	<-asked
	noError(t, cmd.Process.Signal(syscall.SIGTERM))
	noError(t, cmd.Wait())
}

func TestTheBannerAndTheLogAreReadable(t *testing.T) {
	t.Parallel()
	cmd := command(t, "--seed", "7", "--scenario", baseFile())
	p := &process{cmd: cmd, output: bufio.NewReader(must(cmd.StdoutPipe()))}
	noError(t, cmd.Start())
	var banner string
	for !strings.Contains(banner, "--data-raw") {
		banner += must(p.output.ReadString('\n'))
	}
	contains(t, banner, "seed 7", "api_key=test-key", "private_key=0123456789_ABCDEFGH", "SFTP", "bounce@mockmail.test")
	p.rig = attach(t, &mockmail.Server{URL: matches(`curl (http://[^/]+)`, map[string]string{"": banner})[0]})
	hooks := p.hooks(nil)
	p.send("bounce@mockmail.test")
	p.advance("1s")
	p.control("PUT", "/qas/files/incoming/a%0Ab%1B.csv", "")
	log := p.stop(syscall.SIGTERM)
	contains(t, log,
		"09:00:00.000 surenotify request  POST /v1/messages -> 200\n",
		"09:00:01.000 surenotify step     bounce bounce@mockmail.test: 550 5.1.1 User unknown (",
		"09:00:01.000 surenotify callback bounce "+hooks.URL+" -> 200\n",
		`PUT /incoming/a\nb\x1b.csv`, "qas-file-rejected")
	lacks(t, log, "\x1b")
}

func TestRunSetsTheEnvironmentAndPassesOnTheExitCode(t *testing.T) {
	t.Parallel()
	cmd := command(t, "run", "--", "sh", "-c", `echo "$MOCKMAIL_SURENOTIFY_API_KEY $MOCKMAIL_SP247_GATE_IDS $no_proxy"; test "$HTTPS_PROXY" = "$MOCKMAIL_URL" -a -s "$SSL_CERT_FILE" && exit 3`)
	cmd.Env = append(cmd.Env, "NO_PROXY=db.internal,.surenotifyapi.com,*", "no_proxy=")
	equal(t, exits(t, cmd, 3), "test-key htvbcrfX localhost,127.0.0.1,::1,db.internal\n")
	exits(t, command(t, "run", "--", "no-such-command"), 127)
	exits(t, command(t, "run", "--", "sh", "-c", "kill -KILL $$"), 137)
}

// underRun starts a command that names its server and waits for a line or a signal.
func underRun(t *testing.T, flags ...string) (*rig, *exec.Cmd, io.Writer, *strings.Builder) {
	cmd := command(t, append(append([]string{"run"}, flags...), "--", "sh", "-c", `trap 'exit 42' TERM; echo "$MOCKMAIL_URL"; read line`)...)
	stdin, stdout, stderr := must(cmd.StdinPipe()), bufio.NewReader(must(cmd.StdoutPipe())), new(strings.Builder)
	cmd.Stderr = stderr
	noError(t, cmd.Start())
	return attach(t, &mockmail.Server{URL: strings.TrimSpace(must(stdout.ReadString('\n')))}), cmd, stdin, stderr
}

func TestRunPrintsFindingsAndStrictFailsOnThem(t *testing.T) {
	t.Parallel()
	for flag, code := range map[string]int{"--strict": 1, "--scenario=frozen": 0} {
		r, cmd, stdin, stderr := underRun(t, flag)
		box := r.sandbox("")
		box.post(`{"event":"opened"}`)
		box.control("DELETE", "", "").ok(204)
		must(io.WriteString(stdin, "\n"))
		_ = cmd.Wait()
		equal(t, cmd.ProcessState.ExitCode(), code)
		contains(t, stderr.String(), "1x everest everest-discard")
	}
	exits(t, command(t, "run", "--strict", "--", "true"), 0)
}

func TestRunPassesSignalsOn(t *testing.T) {
	t.Parallel()
	_, cmd, _, _ := underRun(t)
	noError(t, cmd.Process.Signal(syscall.SIGTERM))
	fails(t, cmd.Wait(), "exit status 42")
}

func TestEnvPrintsSettingsThatAShellReadsBack(t *testing.T) {
	const key = `it's $(a) "key"`
	r := start(t, "", func(o *mockmail.Options) { o.Token = "secret" })
	id := r.do("POST", "/_mockmail/v1/sandboxes", "vendors: {surenotify: {api_key: "+quote(key)+"}}", "Authorization", "Bearer secret").at("id")
	contains(t, exits(t, command(t, "env", "--url", r.URL), 1), "token")
	env := func(format string) string {
		return exits(t, command(t, "env", "--url", r.URL, "--token", "secret", "--sandbox", id, "--format", format), 0)
	}
	equal(t, exits(t, exec.Command("sh", "-c", env("sh")+`printf %s "$MOCKMAIL_SURENOTIFY_API_KEY"; cat "$MOCKMAIL_CA_FILE"`), 0), key+string(r.CACert()))
	equal(t, reply{t: t, body: env("json")}.at("MOCKMAIL_SMTP_ADDR"), r.SMTPAddr)
	contains(t, env("powershell"), `$env:MOCKMAIL_SURENOTIFY_API_KEY = 'it''s $(a) "key"'`)
	contains(t, env("dotenv"), "\nhttps_proxy="+r.URL+"\n")
	health := command(t, "health", "--http-port", strings.TrimPrefix(r.deadURL(), "http://127.0.0.1:"))
	health.Env = append(health.Env, "MOCKMAIL_URL="+r.URL)
	exits(t, health, 1)
}
