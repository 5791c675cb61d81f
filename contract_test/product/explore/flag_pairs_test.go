package explore_test

import (
	"flag"
	"fmt"
	"math/bits"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

var everyPair = flag.Bool("every-pair", false, "Run each pair of flags by itself, which takes long.")

// tableFlag is a flag of run, of explore or of both.
type tableFlag struct {
	name, value string
	only        string // the one command that has it
	leaves      string // a file that shows that it has had its effect

	// Beside any other flag, it is refused with this reason unless it has the flag that it needs.
	needs, refusal string
}

// flagTable has every flag. The folder has the CA of an earlier run, and the port is one that the test listens on.
func flagTable(t *testing.T, folder, port string) []tableFlag {
	ca := filepath.Join(folder, "ca_with_key.pem")
	const caPair = "--ca-cert and --ca-key go together"
	return []tableFlag{
		{name: "isolate"},
		{name: "reach", value: port, needs: "isolate", refusal: "--reach goes with --isolate"},

		{name: "strict", only: "run"},
		{name: "fail-on", value: "warning", only: "run"},
		{name: "allow", value: "unknown-field", only: "run"},
		{name: "verbose", only: "run"},
		{name: "save", value: "saved.zip", only: "run", leaves: "saved.zip"},

		{name: "budget", value: "10m", only: "explore"},
		{name: "timeout", value: "2m", only: "explore"},
		{name: "jobs", value: "2", only: "explore"},
		{name: "before", value: "touch was-before", only: "explore", leaves: "was-before"},
		{name: "check", value: "touch was-checked", only: "explore", leaves: "was-checked"},
		{name: "out", value: "found", only: "explore"},
		{name: "allow", value: "fragile", only: "explore"},
		{name: "replay", value: fileWith(t, lostReply), only: "explore"},

		{name: "report", value: "r.xml", leaves: "r.xml"},
		{name: "alias", value: "mail.localhost=surenotify"},
		{name: "scenario", value: fileWith(t, "clock: {frozen: true}")},
		{name: "scenario-text", value: "---\nexpect: [{messages: {subject: Never}, count: 0}]"},
		{name: "seed", value: "7"},
		{name: "all-sandboxes"},
		{name: "state-dir", value: folder},
		{name: "ca-cert", value: ca, needs: "ca-key", refusal: caPair},
		{name: "ca-key", value: ca, needs: "ca-cert", refusal: caPair},
		{name: "tls-name", value: "other.localhost"},
		{name: "no-starttls"},
		{name: "token", value: "secret"},
		{name: "allow-host", value: "other.localhost"},
		{name: "allow-origin", value: "http://localhost:3000"},
		{name: "allow-callback-host", value: "hooks.localhost"},
		{name: "callback-ca", value: ca},
		{name: "log-format", value: "json"},
		{name: "max-memory", value: "256MiB"},
		{name: "max-body", value: "1MiB"},
		{name: "max-snapshot", value: "8MiB"},
		{name: "max-messages", value: "100"},
		{name: "max-message-bytes", value: "1MiB"},
		{name: "max-journal", value: "100"},
		{name: "max-sandboxes", value: "2"},
		{name: "max-waiters", value: "5"},
		{name: "max-connections", value: "20"},
		{name: "sandbox-idle", value: "10m"},
		{name: "callback-timeout", value: "1m"},
	}
}

// flagSet is flags of one command.
type flagSet []tableFlag

func flagsOf(t *testing.T, command string) flagSet {
	folder := t.TempDir()
	rig.Exits(t, rig.Command(t, "run", "--state-dir", folder, "--", "true"), 0)
	url := rig.Listen(t, nil).URL
	return slices.DeleteFunc(flagTable(t, folder, url[strings.LastIndex(url, ":")+1:]), func(f tableFlag) bool {
		return f.only != "" && f.only != command
	})
}

func (s flagSet) names() (names []string) {
	for _, f := range s {
		names = append(names, f.name)
	}
	return names
}

func (s flagSet) has(name string) bool { return slices.Contains(s.names(), name) }

func (s flagSet) where(keep func(tableFlag) bool) flagSet {
	return slices.DeleteFunc(slices.Clone(s), func(f tableFlag) bool { return !keep(f) })
}

func (s flagSet) args() (args []string) {
	for _, f := range s {
		args = append(args, strings.TrimSuffix("--"+f.name+"="+f.value, "="))
	}
	return args
}

// coveringSets has a set with all flags, and for each bit of a flag's index, the flags that have it and those that
// lack it. So any two flags come together, and each comes without the other.
func (s flagSet) coveringSets() []flagSet {
	sets := []flagSet{s}
	for bit := range bits.Len(uint(len(s) - 1)) {
		var halves [2]flagSet
		for i, f := range s {
			halves[i>>bit&1] = append(halves[i>>bit&1], f)
		}
		sets = append(sets, halves[:]...)
	}
	return sets
}

func (s flagSet) pairs() (pairs []flagSet) {
	for i, first := range s {
		for _, second := range s[i+1:] {
			pairs = append(pairs, flagSet{first, second})
		}
	}
	return pairs
}

// succeeds runs a client under the flags, and under those of all that they need.
func (s flagSet) succeeds(t *testing.T, command string, all flagSet) {
	s = all.where(func(f tableFlag) bool {
		return s.has(f.name) || slices.ContainsFunc(s, func(other tableFlag) bool { return other.needs == f.name })
	})
	client, want := []string{"--", app()}, "mockmail: passed"
	switch {
	case s.has("replay"):
		want = "the replay does not break duplicate-mail"
	case command == "explore":
		client, want = append(client, "brief"), "no rule is broken ("
	}
	cmd := rig.Command(t, slices.Concat([]string{command}, s.args(), client)...)
	rig.Contains(t, rig.Exits(t, cmd, 0), want)
	for _, f := range s.where(func(f tableFlag) bool { return f.leaves != "" }) {
		if _, err := os.Stat(filepath.Join(cmd.Dir, f.leaves)); err != nil {
			t.Errorf("--%s has no effect among %q: %v", f.name, s.args(), err)
		}
	}
}

// testFlagPairs covers the pairs either with --isolate or without it. That flag and --replay each take the command
// another way, on which a pair could fail alone, so every pair is covered on each of those ways.
func testFlagPairs(t *testing.T, isolated bool) {
	for _, way := range [][]string{{"run"}, {"explore"}, {"explore", "replay"}} {
		all := flagsOf(t, way[0])
		fixed := all.where(func(f tableFlag) bool {
			return f.name == "isolate" && isolated || slices.Contains(way, f.name)
		})
		free := all.where(func(f tableFlag) bool {
			return f.name != "isolate" && f.name != "replay" && (isolated || f.needs != "isolate")
		})
		sets := free.coveringSets()
		if *everyPair {
			sets = free.pairs()
		}
		for i, set := range sets {
			t.Run(fmt.Sprint(strings.Join(way, "-"), "/", i), func(t *testing.T) {
				t.Parallel()
				slices.Concat(fixed, set).succeeds(t, way[0], all)
			})
		}
	}
}

func TestEveryPairOfFlagsWorks(t *testing.T) {
	t.Parallel()
	testFlagPairs(t, false)
}

func TestAFlagWithoutTheOneThatItNeedsIsRefusedBesideAnyOther(t *testing.T) {
	t.Parallel()
	for _, command := range []string{"run", "explore"} {
		all := flagsOf(t, command)
		for _, needy := range all.where(func(f tableFlag) bool { return f.needs != "" }) {
			others := all.where(func(f tableFlag) bool { return f.needs == "" && f.name != needy.needs })
			cmd := rig.Command(t, slices.Concat([]string{command}, append(others, needy).args(),
				[]string{"--", "touch", "started"})...)
			printed, err := cmd.CombinedOutput()
			rig.Fails(t, err, "exit status")
			rig.Contains(t, string(printed), needy.refusal)
			_, err = os.Stat(filepath.Join(cmd.Dir, "started"))
			rig.Equal(t, os.IsNotExist(err), true)
		}
	}
}

func TestTheTableHasEveryFlagThatTheHelpShows(t *testing.T) {
	t.Parallel()
	for _, command := range []string{"run", "explore"} {
		var shown []string
		help := rig.Exits(t, rig.Command(t, command, "--help"), 0)
		for _, match := range regexp.MustCompile(`(?m)^  --([a-z-]+)`).FindAllStringSubmatch(help, -1) {
			shown = append(shown, match[1])
		}
		rig.Equal(t, slices.Sorted(slices.Values(flagsOf(t, command).names())), slices.Sorted(slices.Values(shown)))
	}
}

func TestTheLineThatReplaysAViolationRunsWithEveryFlag(t *testing.T) {
	t.Parallel()
	flags := flagsOf(t, "explore").where(func(f tableFlag) bool { return f.name != "isolate" && f.needs != "isolate" })
	got := explore(t, 1, append(flags.args(), "--", app(), "blind-retry", "it's $no bug")...)
	line := exec.Command("sh", "-c", got.At("violations.0.replay"))
	line.Dir = got.folder
	line.Env = append(os.Environ(), "PATH="+filepath.Dir(rig.Binary())+":"+os.Getenv("PATH"))
	rig.Contains(t, rig.Exits(t, line, 1), "the replay still breaks duplicate-mail")
}
