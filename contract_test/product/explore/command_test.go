package explore_test

import (
	"encoding/xml"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func TestAnAppThatCannotBeJudgedExitsWithTwo(t *testing.T) {
	t.Parallel()
	for want, args := range map[string][]string{
		"the clean run fails: the command exits with 3\nits own words": {
			"--", "sh", "-c", "echo its own words; exit 3",
		},
		"no-such-program":                {"--", "no-such-program"},
		"calls no vendor":                {"--", "true"},
		"replaces NODE_OPTIONS":          {"--", "sh", "-c", "NODE_OPTIONS=--no-warnings true"},
		"the second time":                {"--", "sh", "-c", `mkdir once && "$0"`, app()},
		"the two clean runs differ":      {"--", "sh", "-c", `"$0"; test -e again && "$0"; touch again`, app()},
		"--check exits with 1":           {"--check", "false", "--", app()},
		"--before exits with 1":          {"--before", "false", "--", app()},
		"does not repeat beside another": {"--jobs", "2", "--", "sh", "-c", `test "$MOCKMAIL_JOB" = 1 && "$0"`, app()},
		"no-such.yaml":                   {"--replay", "no-such.yaml", "--", app()},
	} {
		rig.Contains(t, explore(t, 2, args...).printed, want)
	}
}

func TestARunThatTimesOutEndsWithAllItsChildren(t *testing.T) {
	t.Parallel()
	children := `sleep 600 & echo $! >>pids; `
	if runtime.GOOS == "linux" { // where those that leave the process group are found too
		children += `(setsid sleep 600 & echo $! >>pids); setsid env -i sleep 600 & echo $! >>pids; `
	}
	got := explore(t, 2, "--timeout", "2s", "--", "sh", "-c", children+"wait")
	rig.Contains(t, got.printed, "does not end within 2s")
	for _, pid := range strings.Fields(read(filepath.Join(got.folder, "pids"))) {
		// A process that nobody has reaped yet has no command line.
		if line, _ := os.ReadFile(fmt.Sprintf("/proc/%s/cmdline", pid)); strings.Contains(string(line), "sleep") {
			t.Errorf("the process %s is still running", pid)
		}
	}
}

func TestReportsAreAsForRun(t *testing.T) {
	t.Parallel()
	got := explore(t, 1, "--report", "r.xml,r.md", "--out", "found", "--jobs", "2", "--",
		app(), "blind-retry", "tidy")
	got.Has(`{"violations":[{"scenario":"found/duplicate-mail-surenotify-send.yaml",` +
		`"vendor":"surenotify","remedy":"~.*/v1/events.*"}]}`)
	rig.Contains(t, got.At("violations.0.also"), "surenotify send #1: cut reply")
	var junit struct {
		Tests    int `xml:"tests,attr"`
		Failures int `xml:"failures,attr"`
	}
	rig.NoError(t, xml.Unmarshal([]byte(read(filepath.Join(got.folder, "r.xml"))), &junit))
	rig.Equal(t, []int{junit.Tests, junit.Failures}, []int{8, 1})
	rig.Contains(t, read(filepath.Join(got.folder, "r.md")),
		"## mockmail explore: 1 violation", "| surenotify send (1) | violation 1 | ok |")
	rig.Contains(t, read(got.scenario()), "description: 'duplicate-mail: When ", "drop: after")
	for _, report := range []string{"r.xml", "r.md"} {
		rig.Contains(t, read(filepath.Join(got.folder, report)), "found/duplicate-mail-surenotify-send.zip")
	}
	shown := got.restored() // the app has deleted it
	shown.Get("/messages").Has(`{"total":2}`)
	shown.Get("/faults").Has(`{"items":[{"hits":1}]}`)

	// The file is an ordinary scenario.
	rig.Contains(t, rig.Exits(t, rig.Command(t, "run", "--strict", "--scenario", got.scenario(), "--", "true"), 0),
		"lost reply")
}
