//go:build unix

package cli_test

import (
	"bufio"
	"io"
	"os/exec"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/mockmail/mockmail"
	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func TestRunSetsTheEnvironmentAndPassesOnTheExitCode(t *testing.T) {
	t.Parallel()
	cmd := rig.Command(t, "run", "--", "sh", "-c", `echo "$MOCKMAIL_SURENOTIFY_API_KEY $MOCKMAIL_SP247_GATE_IDS `+
		`$no_proxy"; test "$HTTPS_PROXY" = "$MOCKMAIL_URL" -a -s "$SSL_CERT_FILE" && exit 3`)
	cmd.Env = append(cmd.Env, "NO_PROXY=db.internal,.surenotifyapi.com,*", "no_proxy=")
	printed, summary, _ := strings.Cut(rig.Exits(t, cmd, 3), "\n\n")
	rig.Equal(t, printed, "test-key htvbcrfX localhost,127.0.0.1,::1,db.internal")
	rig.Contains(t, summary, "mockmail: failing because of the command's exit code 3\n")
	rig.Exits(t, rig.Command(t, "run", "--", "no-such-command"), 127)
	rig.Exits(t, rig.Command(t, "run", "--", "sh", "-c", "kill -KILL $$"), 137)
}

// run is a run whose command waits, so that the test can play the app.
type run struct {
	*rig.Rig
	cmd    *exec.Cmd
	stdin  io.Writer
	stderr strings.Builder
}

// underRun starts a command that names its server and waits for a line or a signal.
func underRun(t *testing.T, flags ...string) *run {
	const script = `trap 'exit 42' TERM; echo "$MOCKMAIL_URL"; read line`
	r := &run{cmd: rig.Command(t, slices.Concat([]string{"run"}, flags, []string{"--", "sh", "-c", script})...)}
	r.stdin, r.cmd.Stderr = rig.Must(r.cmd.StdinPipe()), &r.stderr
	stdout := bufio.NewReader(rig.Must(r.cmd.StdoutPipe()))
	rig.NoError(t, r.cmd.Start())
	r.Rig = rig.Attach(t, &mockmail.Server{URL: strings.TrimSpace(rig.Must(stdout.ReadString('\n')))})
	return r
}

// ends lets the command succeed, asserts the run's exit code, and returns the summary.
func (r *run) ends(code int) string {
	r.T.Helper()
	rig.Must(io.WriteString(r.stdin, "\n"))
	_ = r.cmd.Wait()
	if got := r.cmd.ProcessState.ExitCode(); got != code {
		r.T.Fatalf("%q exits with %d, want %d:\n%s", r.cmd.Args, got, code, &r.stderr)
	}
	return r.stderr.String()
}

func TestRunPrintsFindingsAndStrictFailsOnThem(t *testing.T) {
	t.Parallel()
	for flag, code := range map[string]int{"--strict": 1, "--scenario=frozen": 0} {
		r := underRun(t, flag)
		box := r.Sandbox("")
		box.Post(`{"event":"opened"}`)
		box.Control("DELETE", "", "").OK(204)
		rig.Contains(t, r.ends(code), "1x everest everest-discard")
	}
	rig.Exits(t, rig.Command(t, "run", "--strict", "--", "true"), 0)
}

func TestRunPassesSignalsOn(t *testing.T) {
	t.Parallel()
	cmd := underRun(t).cmd
	rig.NoError(t, cmd.Process.Signal(syscall.SIGTERM))
	rig.Fails(t, cmd.Wait(), "exit status 42")
}

func TestRunEndsWithASummary(t *testing.T) {
	t.Parallel()
	r := underRun(t, "--seed=7", "--strict",
		"--scenario-text=faults: [{vendor: qas, times: 2, status: 503}, {vendor: eevid, hang: true}]")
	for range 3 {
		r.Validity("a@example.com?timeout=5&key=test-key")
	}
	r.Control("POST", "/reset", "").OK(200)
	r.Surenotify("POST", "/v1/messages", rig.SendTo("no address\x1b")).OK(200)
	rig.Equal(t, r.ends(1), `
mockmail: seed: 7 (repeat this run with --seed 7)
mockmail: requests: qas 3, surenotify 1
mockmail: faults that hit: 1
  2x {"vendor":"qas","times":2,"status":503}
mockmail: findings: 1
  1x surenotify recipient-failed: "no address\x1b" gets no mail: Invalid: address is not a valid email format
     Read failure in the reply: the status is 200 even when nobody gets the mail.
mockmail: warnings: 1
  1x fault-never-hit: the fault {"vendor":"eevid","hang":true} never struck
     Check its conditions and its window, and that the app uses the sandbox that has it.
mockmail: failing because of --strict (recipient-failed)
`)
}

func TestThePrintedSeedRepeatsARun(t *testing.T) {
	t.Parallel()
	play := func(flags ...string) (seed, story string) {
		r := underRun(t, flags...)
		for _, box := range []*rig.Rig{r.Rig, r.Sandbox("")} {
			story += box.Queue("a@example.com")
		}
		return rig.Matches(`with (--seed \d+)`, map[string]string{"": r.ends(0)})[0], story
	}
	seed, first := play()
	_, again := play(strings.Fields(seed)...)
	_, other := play()
	rig.Equal(t, again, first)
	rig.Lacks(t, other, first)
}

func TestFailOnAndAllowAdjustTheVerdict(t *testing.T) {
	t.Parallel()
	const failing = "failing because of "
	for flags, verdict := range map[string]string{
		"":                                 "passed",
		"--strict":                         failing + "--strict (everest-discard)",
		"--strict --allow everest-discard": "passed",
		"--fail-on error":                  failing + "--fail-on error (everest-discard)",
		"--fail-on no-traffic,bad-request": "passed",
		"--fail-on fault-never-hit":        failing + "--fail-on fault-never-hit (fault-never-hit)",
		"--fail-on warning":                failing + "--fail-on warning (everest-discard, fault-never-hit)",
		"--fail-on warning --allow everest-discard --allow fault-never-hit": "passed",
	} {
		r := underRun(t, strings.Fields(flags)...)
		r.AddFault("{vendor: qas, status: 500}")
		r.Post(`{"event":"opened"}`)
		rig.Contains(t, r.ends(strings.Count(verdict, failing)), "\nmockmail: "+verdict+"\n")
	}
	rig.Contains(t, rig.Exits(t, rig.Command(t, "run", "--fail-on=no-trafic", "true"), 80), `did you mean "no-traffic"`)
	codes := rig.Matches("(?m)^\\| `([a-z0-9-]+)` \\|",
		map[string]string{"": rig.FilesOf(t, ".md")["docs/findings.md"]})
	rig.Exits(t, rig.Command(t, "run", "--fail-on=warning", "--allow="+strings.Join(codes, ","), "true"), 0)
}

func TestARunThatCallsNoVendorIsWarnedOf(t *testing.T) {
	t.Parallel()
	r := underRun(t, "--fail-on=no-traffic")
	r.Sandbox("").Advance("1s") // the control API is no vendor
	rig.Contains(t, r.ends(1), "requests: none", "1x no-traffic: no vendor was ever called")
}

func TestAnOutageReachesASandboxPerTestOnlyByInheritance(t *testing.T) {
	t.Parallel()
	suite := func(status int, flags ...string) *run {
		r := underRun(t, append(flags, "--fail-on=warning", "--scenario=outage")...)
		r.Sandbox("") // a test that calls no vendor
		for range 2 {
			box := r.Sandbox("")
			box.Surenotify("POST", "/v1/messages", rig.SendTo("a@example.com")).OK(status)
			box.Control("DELETE", "", "").OK(204)
		}
		return r
	}
	rig.Contains(t, suite(200).ends(1), "2x scenario-not-inherited", "1x fault-never-hit", "--all-sandboxes")
	rig.Contains(t, suite(503, "--all-sandboxes", "--allow=fault-never-hit").ends(0), "faults that hit: 1\n  2x {")
}

func TestAFaultHasToStrikeInItsOwnSandboxAndTheServersInAny(t *testing.T) {
	t.Parallel()
	r := underRun(t, "--all-sandboxes", "--scenario-text=faults: [{delay: 1ms}]")
	for _, label := range []string{"idle", "busy"} {
		box := r.SandboxWith("label="+label, "faults: [{status: 500}]")
		if label == "busy" {
			box.Surenotify("GET", "/v1/events", "").OK(500)
		}
		box.Control("POST", "/reset", "").OK(200)
	}
	rig.Contains(t, r.ends(0), "warnings: 1\n", `the fault {"status":500} never struck in the sandbox "idle"`)
}

func TestWhatFailsARunIsShownAmongManyFindings(t *testing.T) {
	t.Parallel()
	r := underRun(t, "--fail-on=everest-discard")
	for _, name := range []string{"a", "b"} {
		r.Surenotify("POST", "/v1/messages",
			rig.SendBody(`"recipients":[`+rig.Repeat(60, `{"address":"`+name+`%d"}`)+"]"))
	}
	r.Post(`{"event":"opened"}`)
	rig.Contains(t, r.ends(1), "findings: 121\n", "1x everest everest-discard", "and 20 more\n")
}
