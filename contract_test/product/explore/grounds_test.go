package explore_test

import (
	"encoding/xml"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

// junitResults has passed, failure, error or skipped for each case of a report, by its name.
func junitResults(t *testing.T, path string) map[string]string {
	t.Helper()
	var report struct {
		Cases []struct {
			Name    string    `xml:"name,attr"`
			Time    string    `xml:"time,attr"`
			Failure *struct{} `xml:"failure"`
			Error   *struct{} `xml:"error"`
			Skipped *struct{} `xml:"skipped"`
		} `xml:"testsuite>testcase"`
	}
	rig.NoError(t, xml.Unmarshal([]byte(read(path)), &report))
	results := map[string]string{}
	for _, c := range report.Cases {
		if results[c.Name] != "" || c.Time == "" {
			t.Fatalf("the case %q comes twice, or has no time", c.Name)
		}
		switch results[c.Name] = "passed"; {
		case c.Failure != nil:
			results[c.Name] = "failure"
		case c.Error != nil:
			results[c.Name] = "error"
		case c.Skipped != nil:
			results[c.Name] = "skipped"
		}
	}
	return results
}

// hasNoVerdict asserts that the report in each format has the cause, and that nothing in them passes.
func hasNoVerdict(t *testing.T, folder, cause string) {
	t.Helper()
	report := rig.Reply{T: t, Body: read(filepath.Join(folder, "report.json"))}.Has(`{"passed":false}`)
	rig.Contains(t, report.At("error"), cause)
	rig.Contains(t, read(filepath.Join(folder, "r.md")), "no verdict", cause)
	rig.Contains(t, read(filepath.Join(folder, "r.xml")), cause)
	results := junitResults(t, filepath.Join(folder, "r.xml"))
	rig.Equal(t, results["the verdict"], "error")
	for name, result := range results {
		if result == "passed" {
			t.Errorf("the case %q passes", name)
		}
	}
}

// fromRun is a command that is the sound app at first, and from its nth run on, a shell command.
func fromRun(n, later string) []string {
	return []string{"--", "sh", "-c", `echo >>runs; test $(wc -l <runs) -lt ` + n + ` && exec "$0"; ` + later, app()}
}

func TestWithoutGroundsThereIsNoVerdictAndEachReportSaysWhy(t *testing.T) {
	t.Parallel()
	replay := func(text string, rest ...string) []string {
		return append([]string{"--replay", fileWith(t, text)}, rest...)
	}
	const allButForgery = "retry-storm,retry-after-ignored,mail-after-bounce,duplicate-mail,fragile,lost-mail,hang"
	const neverStrikes = "{vendor: qas, status: 503}"
	for name, c := range map[string]struct {
		args  []string
		cause string
	}{
		"no call":      {[]string{"--", "true"}, "calls no vendor"},
		"only refused": {[]string{"--", app(), "wrong-key"}, "every call of the clean run is refused: bad-cred"},
		"no server":    {[]string{"--scenario", "no-such.yaml", "--", app()}, "no-such.yaml"},
		"no program":   {[]string{"--", "no-such-program"}, "no-such-program"},
		"no --before":  {[]string{"--before", "no-such-program", "--", app()}, "--before exits with 127"},
		"no --check":   {[]string{"--check", "no-such-program", "--", app()}, "--check exits with 127"},
		"endless --before": {
			[]string{"--timeout", "1s", "--before", "sleep 600", "--", app()}, "--before does not end",
		},
		"endless --check": {
			[]string{"--timeout", "5s", "--check", "sleep 600", "--", app()}, "--check does not end",
		},
		"--before fails later": {
			[]string{"--before", "echo >>n; test $(wc -l <n) -lt 5", "--", app()}, "--before exits with 1",
		},
		"a third job fails": {
			[]string{"--jobs", "3", "--", "sh", "-c", `test $MOCKMAIL_JOB != 3 && "$0"`, app()}, "beside another",
		},
		"no time":         {append([]string{"--budget", "1s"}, fromRun("3", "sleep 600")...), "no failure was tried"},
		"nothing strikes": {fromRun("3", "true"), "no failure has struck"},
		"stays broken":    {fromRun("6", "false"), "the clean run no longer repeats"},
		"falls silent":    {fromRun("6", "true"), "the clean run no longer repeats"},
		"all allowed": {
			[]string{"--allow", allButForgery + ",forged-callback-accepted", "--", app()}, "--allow leaves no rule",
		},
		"the rest untested": {
			append([]string{"--allow", allButForgery}, fromRun("4", "true")...), "nothing that was tried could break",
		},
		"mail dropped by count": {
			[]string{"--max-messages", "1", "--", app(), "nags"}, "retention has dropped a mail",
		},
		"mail dropped by size": {
			[]string{"--max-message-bytes", "1", "--", app(), "reminds", "delivers", "tidy"},
			"retention has dropped a mail",
		},
		"no room for callbacks": {
			[]string{"--max-message-bytes", "1", "--", app(), "delivers"}, "the queue of callbacks is full",
		},

		"replay of nothing":   {replay("", "--", app()), "has no fault or mailbox to try"},
		"replay is allowed":   {replay(lostReply, "--allow", "duplicate-mail", "--", app()), "--allow leaves no rule"},
		"replay never struck": {replay("faults: ["+neverStrikes+"]", "--", app()), "none of its faults has struck"},
		"replay partly struck": {
			replay("faults: [{status: 503, times: 1}, "+neverStrikes+"]", "--", app()), "only 1 of its 2 faults",
		},
		"replay struck by the fault of the user": {
			replay("faults: ["+neverStrikes+"]", "--all-sandboxes", "--scenario-text", "faults: [{delay: 1ms}]",
				"--", app()), "none of its faults has struck",
		},
		"replay hangs": {
			replay(lostReply, append([]string{"--timeout", "5s"}, fromRun("3", `"$0"; sleep 600`)...)...),
			"the replay cannot be judged: the command does not end within 5s",
		},
		"replay storms": {
			replay("{description: 'lost-mail: x', faults: [{status: 503}]}", "--", app(), "storm"), "retry storm",
		},
		"replay is flaky": {
			replay(lostReply, fromRun("3", `mkdir once && exec "$0" blind-retry; "$0"`)...), "the replay is uncertain",
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			got := explore(t, 2, append([]string{"--report", "r.xml,r.md"}, c.args...)...)
			rig.Contains(t, got.printed, c.cause)
			hasNoVerdict(t, got.folder, c.cause)
		})
	}
}

func TestWhatTheBudgetLeavesIsListedAsUntried(t *testing.T) {
	t.Parallel()
	got := explore(t, 2, "--budget", "1ms", "--seed", "7", "--", app())
	got.Has(`{"runs":2,"seed":7}`)
	rig.Equal(t, got.At("untried.0"), "surenotify send #1: lost reply")
	rig.Equal(t, len(got.Each("untried", "")), 20)
	rig.Contains(t, got.printed, "20 untried", "and 10 more", "raise --budget")
}

func TestTheBudgetStartsAfterTheCleanRunsAndJUnitSkipsWhatIsUntriedOrAllowed(t *testing.T) {
	t.Parallel()
	// The clean runs together take longer than the budget, the first trial is quick, and the second never ends.
	const command = `echo >>runs; case $(($(wc -l <runs))) in 1|2) sleep 3;; 3) ;; *) sleep 600;; esac; exec "$0"`
	got := explore(t, 0, "--budget", "5s", "--allow", "lost-mail", "--report", "r.xml",
		"--", "sh", "-c", command, app())
	results := junitResults(t, filepath.Join(got.folder, "r.xml"))
	for name, want := range map[string]string{
		"duplicate-mail": "passed", "lost-mail": "skipped", "hang": "skipped", "forged-callback-accepted": "skipped",
		"surenotify send #1: hang": "skipped", "surenotify send #1: lost reply": "",
	} {
		rig.Equal(t, name+" "+results[name], name+" "+want)
	}
}

func TestARunThatIsStoppedForAnAllowedRuleCountsAsUntried(t *testing.T) {
	t.Parallel()
	got := explore(t, 0, "--allow", "retry-storm", "--jobs", "2", "--", app(), "storm")
	rig.Contains(t, got.At("untried"), "surenotify send #1: 503 lasting")
	rig.Contains(t, got.At("doubts"), "surenotify send #1: 503 lasting: the command is stopped for a retry storm")
}

func TestAViolationIsReportedThoughItsFilesCannotBeWritten(t *testing.T) {
	t.Parallel()
	blocked := filepath.Join(fileWith(t, ""), "folder")
	got := explore(t, 2, "--budget", "1ms", "--out", blocked, "--", app(), "nags")
	got.Lists("violations", "rule", "mail-after-bounce").Has(`{"passed":false,"error":"~--out: .*"}`)

	file := fileWith(t, lostReply)
	rig.NoError(t, os.Mkdir(strings.TrimSuffix(file, "yaml")+"zip", 0o700))
	rig.Contains(t, explore(t, 1, "--replay", file, "--", app(), "blind-retry").printed, "cannot write the snapshot")
}

func TestAPassWhoseReportCannotBeWrittenExitsWithTwo(t *testing.T) {
	t.Parallel()
	cmd := rig.Command(t, "explore", "--report", "r.xml", "--replay", fileWith(t, lostReply),
		"--before", "rm -rf r.xml; mkdir r.xml", "--", app())
	rig.Contains(t, rig.Exits(t, cmd, 2), "cannot write the report")
}

func TestASignalLeavesReportsThatSayThatThereIsNoVerdict(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		flags  []string
		run    string
		signal os.Signal
		code   int
		cause  string
	}{
		"in a clean run": {nil, "1", os.Interrupt, 130, "interrupted"},
		"in the search":  {nil, "5", os.Interrupt, 130, "interrupted"},
		"in a replay":    {[]string{"--replay", fileWith(t, lostReply)}, "3", os.Interrupt, 130, "interrupted"},
		"killed":         {nil, "1", os.Kill, -1, "has not come to a verdict"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			// Opening the pipe waits for the run, which ends by itself once the pipe is closed.
			cmd := rig.Command(t, slices.Concat([]string{"explore", "--report", "report.json,r.xml,r.md"}, c.flags,
				fromRun(c.run, "while echo begun; do sleep 1; done >pipe"))...)
			pipe := filepath.Join(cmd.Dir, "pipe")
			rig.NoError(t, exec.Command("mkfifo", pipe).Run())
			rig.NoError(t, cmd.Start())
			begun := rig.Must(os.Open(pipe))
			defer begun.Close()
			rig.NoError(t, cmd.Process.Signal(c.signal))
			_ = cmd.Wait() // its exit code says more
			rig.Equal(t, cmd.ProcessState.ExitCode(), c.code)
			hasNoVerdict(t, cmd.Dir, c.cause)
		})
	}
}

func TestBadUsageReplacesAnEarlierReport(t *testing.T) {
	t.Parallel()
	got := explore(t, 80, "--report", "r.xml,r.md", "--jobs", "0", "--", app())
	hasNoVerdict(t, got.folder, "--jobs must be at least 1")
}
