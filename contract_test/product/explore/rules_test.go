package explore_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func TestASoundAppGetsACleanResult(t *testing.T) {
	t.Parallel()
	got := explore(t, 0, "--jobs", "3", "--", app())
	got.Has(`{"passed":true,"violations":[],"untried":[],"doubts":[]}`)
	got.Has(`{"tables":[
		{"columns":["HTTP","lost reply","503 once","503 lasting","429","cut reply","reset","502 page","hang"],
		 "rows":[["surenotify send (1)","ok","ok","loud","ok","ok","ok","ok","ok"]]},
		{"columns":["mail","rejected","bounce","early"],"rows":[["surenotify (1)","loud","ok","ok"]]},
		{"columns":["callback","twice","overtaken","forged","dropped","late"],
		 "rows":[["surenotify delivery (1)","ok","ok","loud",
		"ok","ok"],["surenotify bounce (1)","ok","-","loud","loud","ok"]]}]}`)
	rig.Contains(t, got.printed, "clean run 1 of 2", "of them with several faults", "no rule is broken")
	rig.Equal(t, rig.Must(filepath.Glob(filepath.Join(got.folder, "*"))),
		[]string{filepath.Join(got.folder, "report.json")})
}

func TestEachBugIsFoundOnceShrunkAndReplayed(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		bugs, rule string
		faults     int
		story      string
	}{
		{"blind-retry", "duplicate-mail", 1, "send #1 takes effect, and its reply is lost"},
		{"hopeful-lookup", "duplicate-mail", 2, "its reply is lost, and then surenotify events #1"},
		{"overlooks-failure delivers", "lost-mail", 1, "has its recipient rejected"},
		{"storm", "retry-storm", 1, "more than 20 times within a second"},
		{"impatient", "retry-after-ignored", 1, "gets 429 with Retry-After: 2"},
		{"nags delivers", "mail-after-bounce", 1, "bounces for good"},
		{"trusting", "forged-callback-accepted", 1, "has a wrong signature"},
		{"last-wins", "fragile", 1, "delivery callback #1 is overtaken by the next"},
		{"no-timeout", "hang", 1, "does not end within 5s"},
	} {
		t.Run(c.bugs, func(t *testing.T) {
			t.Parallel()
			bugs := strings.Fields(c.bugs)
			command := append([]string{"--timeout", "5s", "--", app()}, bugs...)
			got := explore(t, 1, append([]string{"--jobs", "2"}, command...)...)
			got.Lists("violations", "rule", c.rule)
			rig.Contains(t, got.At("violations.0.story"), c.story)
			rig.Contains(t, got.printed, "FAULT surenotify", "Remedy: ",
				"mockmail explore --replay mockmail-explore/"+c.rule)

			rig.Contains(t, got.printed, "Snapshot: mockmail open mockmail-explore/"+c.rule)
			rig.Contains(t, got.restored().Get("/requests").Body, `"operation":"send"`)

			file := got.scenario()
			rig.Equal(t, strings.Count(read(file), " name: "), c.faults)
			rig.Lacks(t, rig.Exits(t, rig.Command(t, "validate", file), 0), "warning")
			snapshot := strings.TrimSuffix(file, ".yaml") + ".zip"
			rig.NoError(t, os.Remove(snapshot))
			replay := explore(t, 1, append([]string{"--replay", file}, command...)...)
			replay.Lists("violations", "rule", c.rule)
			rig.Equal(t, replay.At("violations.0.snapshot"), snapshot)
			rig.Contains(t, replay.restored().Get("/requests").Body, `"operation":"send"`)
			explore(t, 0, append([]string{"--replay", file, "--", app()}, bugs[1:]...)...).
				Has(`{"violations":[],"doubts":[]}`)
		})
	}
}

func TestCheckSeesWhatTheCommandDoesNot(t *testing.T) {
	t.Parallel()
	const withState = `APP_STATE=state exec "$0" "$@"`
	got := explore(t, 1, "--before", "rm -f state", "--check",
		"! grep -q ' 3' state", "--", "sh", "-c", withState, app())
	got.Lists("violations", "rule", "fragile")
	rig.Contains(t, got.At("violations.0.story"), "comes twice", "--check exits with 1")
	rig.Contains(t, got.At("violations.0.replay"), `--before 'rm -f state' --check `)
}

func TestALateDeliveryAfterABounceIsFoundThoughTheCleanRunHasNoBounce(t *testing.T) {
	t.Parallel()
	// The check is that no address is marked as delivered after a bounce.
	got := explore(t, 1, "--check", "! grep -q delivery state || ! grep -q bounce events",
		"--", "sh", "-c", `APP_STATE=state exec "$0" "$@" >events`, app(), "last-wins", "delivers")
	got.Lists("violations", "rule", "fragile")
	rig.Contains(t, got.At("violations.0.story"), "bounces for good, and then", "overtaken")
}

func TestAnAllowedRuleIsNotReported(t *testing.T) {
	t.Parallel()
	explore(t, 0, "--allow", "forged-callback-accepted", "--jobs", "2", "--", app(), "trusting")
	rig.Contains(t, rig.Exits(t, rig.Command(t, "explore", "--allow", "fragil", "--", "true"), 80), `"fragile"`)
}

func TestARuleThatIsBrokenWithoutAnyFaultIsReportedSo(t *testing.T) {
	t.Parallel()
	got := explore(t, 1, "--budget", "1ms", "--", app(), "nags").Lists("violations", "rule", "mail-after-bounce")
	rig.Contains(t, got.At("violations.0.story"), "no fault strikes")
}

func TestAFlakyCommandIsNoViolation(t *testing.T) {
	t.Parallel()
	// It fails just once: in the first run in which a callback comes twice.
	const flaky = `APP_STATE=state "$0" && { ! grep -q ' 3' state || test -e failed || ! touch failed; }`
	got := explore(t, 0, "--", "sh", "-c", flaky, app())
	rig.Contains(t, got.At("doubts.0"), "fragile", "twice", "did not happen again")
}

func TestAMailThatOnlyAWithheldBounceWouldHaveStoppedIsNoDuplicate(t *testing.T) {
	t.Parallel()
	explore(t, 0, "--jobs", "3", "--", app(), "reminds").Has(`{"violations":[]}`)
}
