//go:build unix

package cli_test

import (
	"bufio"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/mockmail/mockmail"
	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func TestServeTakesVariablesAndStopsCleanlyMidWork(t *testing.T) {
	t.Parallel()
	undoNohup()
	for _, signal := range []os.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP} {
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

func TestAnAttachedServerPrintsItsAddressesAndStopsWithItsInput(t *testing.T) {
	t.Parallel()
	cmd := rig.Command(t, "serve", "--attached")
	input, output := rig.Must(cmd.StdinPipe()), bufio.NewReader(rig.Must(cmd.StdoutPipe()))
	rig.NoError(t, cmd.Start())
	var at struct{ HTTP string }
	rig.NoError(t, json.Unmarshal(rig.Must(output.ReadBytes('\n')), &at))
	rig.Attach(t, &mockmail.Server{URL: at.HTTP}).Send("jo@example.com")
	rig.NoError(t, input.Close())
	rig.Equal(t, string(rig.Must(io.ReadAll(output))), "")
	rig.NoError(t, cmd.Wait())
}
