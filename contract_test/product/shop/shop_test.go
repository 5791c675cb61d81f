//go:build interop

package shop_test

import (
	"bufio"
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

var exhaustive = flag.Bool("exhaustive", false, "Explore every flow of the sound shop to the end, under each seed.")

// python is Debian's, which has paramiko.
const python = "/usr/bin/python3"

var flows = []string{"signup", "order", "invoice", "newsletter"}

// seeded is a row of the table in the shop's README.
type seeded struct{ bug, flow, rule string }

func seededBugs(t *testing.T) (bugs []seeded) {
	row := regexp.MustCompile("(?m)^\\| `([a-z-]+)` \\| `([a-z]+)` \\| `([a-z-]+)` \\|")
	for _, cells := range row.FindAllStringSubmatch(shopFile(t, "README.md"), -1) {
		bugs = append(bugs, seeded{cells[1], cells[2], cells[3]})
	}
	return bugs
}

func shopFile(t *testing.T, name string) string {
	text, err := os.ReadFile(rig.InRepo("examples/shop/" + name))
	rig.NoError(t, err)
	return string(text)
}

// shop is a command of mockmail's around one flow of the shop, or all if flow is empty. No bug is the sound form.
func shop(t *testing.T, bug, flow string, args ...string) *exec.Cmd {
	args = slices.Concat(args, []string{"--", python, rig.InRepo("examples/shop/shop.py")})
	if flow != "" {
		args = append(args, flow)
	}
	cmd := rig.Command(t, args...)
	cmd.Env = slices.Insert(cmd.Env, 0, "SHOP_TIMEOUT=2") // unless the environment has another
	cmd.Env = append(cmd.Env, "SHOP_BUG="+bug, "SHOP_STATE="+filepath.Join(cmd.Dir, "state"),
		"PYTHONDONTWRITEBYTECODE=", "PYTHONPYCACHEPREFIX="+filepath.Join(rig.Scratch, "pycache"))
	return cmd
}

func checkFlag() string {
	return fmt.Sprintf("--check=%s '%s'", python, rig.InRepo("examples/shop/check.py"))
}

type report struct {
	Runs       int
	Violations []struct{ Rule, Scenario string }
	Untried    []json.RawMessage
	Error      string
	output     string
}

func (r report) exitCode() int {
	switch {
	case len(r.Violations) > 0:
		return 1
	case r.Error != "":
		return 2
	}
	return 0
}

// explore runs to its end, or is interrupted as by Ctrl-C once it says that the rule of s is broken.
func explore(t *testing.T, s seeded, flags ...string) (r report) {
	t.Helper()
	dir := t.TempDir()
	file := filepath.Join(dir, "report.json")
	cmd := shop(t, s.bug, s.flow, append([]string{"explore", "--out", dir, "--report", file}, flags...)...)
	lines := bufio.NewScanner(rig.Must(cmd.StdoutPipe()))
	cmd.Stderr = cmd.Stdout
	rig.NoError(t, cmd.Start())
	interrupt := sync.OnceValue(func() error { return cmd.Process.Signal(os.Interrupt) })
	for lines.Scan() {
		r.output += lines.Text() + "\n"
		if strings.HasPrefix(lines.Text(), "mockmail: found "+s.rule+":") {
			_ = interrupt() // it may have ended by itself
		}
	}
	ended := cmd.Wait()
	rig.Lacks(t, r.output, "DATA RACE")
	written, err := os.ReadFile(file)
	if err != nil || json.Unmarshal(written, &r) != nil || cmd.ProcessState.ExitCode() != r.exitCode() {
		t.Fatalf("explore ends with %v, and has no report to match:\n%s", ended, r.output)
	}
	t.Logf("%d runs, %d untried", r.Runs, len(r.Untried))
	return r
}

// find returns the scenario that shows a bug. The budget is ample, so a slow machine only takes longer.
func find(t *testing.T, s seeded, flags []string) string {
	t.Helper()
	r := explore(t, s, append([]string{"--seed=1", "--jobs=2", "--budget=20m"}, flags...)...)
	for _, violation := range r.Violations {
		if violation.Rule == s.rule {
			return violation.Scenario
		}
	}
	t.Fatalf("%s is not reported:\n%s", s.rule, r.output)
	return ""
}

// shortTimeout is for a shop that is known to hang. It follows the speed of the machine.
func shortTimeout(t *testing.T, flow string) string {
	clean := shop(t, "", flow, "run")
	began := time.Now()
	rig.Exits(t, clean, 0)
	return fmt.Sprint("--timeout=", (3*time.Second + 2*time.Since(began)).Round(time.Second))
}

func TestInteropExploreFindsEachBugOfTheShop(t *testing.T) {
	t.Parallel()
	for _, s := range seededBugs(t) {
		t.Run(s.bug, func(t *testing.T) {
			t.Parallel()
			var flags, impatient []string
			if s.bug == "double-points" {
				flags = []string{checkFlag()}
			}
			if s.rule == "hang" {
				impatient = []string{shortTimeout(t, s.flow)}
			}
			scenario := find(t, s, slices.Concat(flags, impatient))

			replay := slices.Concat([]string{"explore", "--replay", scenario}, flags)
			rig.Contains(t, rig.Exits(t, shop(t, s.bug, s.flow, slices.Concat(replay, impatient)...), 1), s.rule)
			rig.Exits(t, shop(t, "", s.flow, replay...), 0)
		})
	}
}

func TestInteropExploreFindsNothingInTheSoundShop(t *testing.T) {
	t.Parallel()
	for seed := 1; seed <= 20; seed++ {
		budget, jobs, chosen := 2*time.Second, "--jobs=1", []string{flows[seed%len(flows)]}
		if *exhaustive {
			budget, jobs, chosen = time.Hour, "--jobs=2", flows
		}
		for _, flow := range chosen {
			t.Run(fmt.Sprintf("seed-%d/%s", seed, flow), func(t *testing.T) {
				t.Parallel()
				// On a slow machine the budget may not be enough for two trials, and then it grows.
				for r, budget := (report{}), budget; r.Runs < 4 || r.Error != ""; budget *= 2 {
					r = explore(t, seeded{flow: flow},
						"--seed", strconv.Itoa(seed), "--budget", budget.String(), jobs, checkFlag())
					unjudged := r.Error != "" && !strings.Contains(r.Error, "raise --budget")
					if len(r.Violations) > 0 || unjudged || *exhaustive && len(r.Untried) > 0 {
						t.Fatal(r.output)
					}
				}
			})
		}
	}
}

func TestInteropTheShopUsesEveryVendorWithoutAMistake(t *testing.T) {
	t.Parallel()
	cmd := shop(t, "", "", "run", "--fail-on=warning")
	cmd.Env = append(cmd.Env, "SHOP_TIMEOUT=60")
	rig.Contains(t, rig.Exits(t, cmd, 0), rig.VendorNames...)
}

func TestInteropTheShopsTableHasEveryBugAndRule(t *testing.T) {
	var bugs, rules []string
	for _, s := range seededBugs(t) {
		bugs, rules = append(bugs, s.bug), append(rules, s.rule)
	}
	slices.Sort(bugs)
	slices.Sort(rules)
	rig.Equal(t, bugs, rig.Matches(`"([a-z-]+)",`, map[string]string{"": shopFile(t, "bugs.py")}))
	rig.Equal(t, slices.Compact(rules), []string{
		"duplicate-mail", "forged-callback-accepted", "fragile", "hang",
		"lost-mail", "mail-after-bounce", "retry-after-ignored", "retry-storm",
	})
}
