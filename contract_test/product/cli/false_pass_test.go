package cli_test

import (
	"strings"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

const noneForJo = "expect: [{name: none for Jo, messages: {to: jo@example.com, body: example.com/a}, count: 0}]"

func TestAResetDoesNotHideMailThatARunForbids(t *testing.T) {
	t.Parallel()
	r := underRun(t, "--scenario-text", noneForJo)
	for _, box := range []*rig.Rig{r.Rig, r.SandboxWith("label=own", noneForJo)} {
		for range 2 {
			box.Send("jo@example.com")
			box.Control("POST", "/reset", "").OK(200)
		}
	}
	rig.Contains(t, r.ends(1), "expectations met: 0 of 2\n",
		"failed: none for Jo: got 1, want exactly 0, before a reset")

	r = underRun(t, "--scenario-text", noneForJo)
	empty := r.Snapshot()
	r.Send("jo@example.com")
	r.Do("PUT", "/_mockmail/v1/sandboxes/default/snapshot", empty, "Content-Type", "application/zip").OK(200)
	rig.Contains(t, r.ends(1), "failed: none for Jo: got 1")

	r = underRun(t, "--scenario-text", oneForJo)
	r.Send("jo@example.com")
	r.Send("jo@example.com")
	r.Control("POST", "/reset", "").OK(200)
	r.Send("jo@example.com")
	rig.Contains(t, r.ends(0), "expectations met: 1 of 1\n")
}

func TestAClientCannotReplaceTheExpectationsOfARun(t *testing.T) {
	t.Parallel()
	r := underRun(t, "--scenario-text", oneForJo)
	says(r.Rig, 0, "use", "frozen")
	rig.Contains(t, r.ends(1), "failed: one for Jo: got 0")

	r = underRun(t, "--all-sandboxes", "--scenario-text", oneForJo)
	says(r.Rig, 0, "use", "frozen")
	r.Sandbox("").Send("al@example.com")
	rig.Contains(t, r.ends(1), "failed: one for Jo: got 0")
}

func TestARunWhoseTestsWereAllSkippedIsStillJudged(t *testing.T) {
	t.Parallel()
	r := underRun(t, "--all-sandboxes", "--scenario-text", oneForJo)
	r.Sandbox("").Control("DELETE", "?skipped=true", "").OK(204)
	rig.Contains(t, r.ends(1), "failed: one for Jo: got 0")
}

func TestATestThatLooksPastItsAppsMailIsWarned(t *testing.T) {
	t.Parallel()
	const went = `1 mail(s) went to the sandbox "default", and none to `
	r := underRun(t, "--fail-on", "warning")
	r.Send("earlier@example.com")
	box, early, idle := r.SandboxWith("label=signs+up", ""), r.SandboxWith("label=early", ""), r.Sandbox("")
	box.Hooks(nil) // the test has the right key, and its app has not
	early.Get("/messages")
	r.SandboxWith("label=expects", "expect: [{messages: {}, count: 0}]")
	r.Send("jo@example.com")

	box.Get("/messages").Has(`{"total":0}`)
	box.Get("/findings?severity=warning").Lists("items", "code", "traffic-elsewhere")
	rig.Contains(t, box.Control("GET", "/messages?wait=1ms", "").OK(408).At("explanation"), went+"this one.")
	rig.Contains(t, idle.Get("/digest").Body, went+"this one.")
	rig.Contains(t, r.ends(1), "warnings: 3\n", "--fail-on warning (traffic-elsewhere)",
		went+`the sandbox "signs up"`, went+`the sandbox "early"`, went+`the sandbox "expects"`)
}

func TestTrafficElsewhereCoversVendorsThatSendNoMail(t *testing.T) {
	r := rig.Start(t, "")
	box := r.Sandbox("")
	r.Post(`[]`)
	box.Get("/everest/events")
	box.Found("traffic-elsewhere", `1 request(s) went to the sandbox "default"`)
}

func TestTestsOfTheDefaultSandboxDoNotAlarmThoseWithTheirOwn(t *testing.T) {
	t.Parallel()
	r := underRun(t, "--fail-on", "warning")
	polls, skipped := r.Sandbox(""), r.Sandbox("")
	r.Sandbox("").Get("/verdict") // as a fixture does for a test that is not about mail
	r.Send("jo@example.com")
	polls.Get("/messages")
	polls.Send("al@example.com")
	polls.Control("POST", "/reset", "").OK(200)
	polls.Get("/messages")
	skipped.Get("/messages")
	skipped.Control("DELETE", "?skipped=true", "").OK(204)
	r.Sandbox("").Get("/messages")
	rig.Lacks(t, r.ends(0), "traffic-elsewhere")
}

func TestNoTrafficNamesAScriptThatReplacesTheHooksVariable(t *testing.T) {
	t.Parallel()
	rig.Contains(t, rig.Exits(t, rig.Command(t, "run", "--", "sh", "-c", "NODE_OPTIONS=--no-warnings true"), 0),
		"no-traffic: no vendor was ever called; the command replaces NODE_OPTIONS")
}

func TestARestoreLeavesMemoryForTheVerdictOnTheMailThatItReplaces(t *testing.T) {
	t.Parallel()
	r := underRun(t, "--max-memory", "64MiB", "--scenario-text", "expect: [{messages: {body: hunter2}, count: 0}]")
	for range 5 {
		r.SendJSON(strings.Replace(rig.SendTo("jo@example.com"), "</a>", strings.Repeat("word ", 100_000), 1))
	}
	r.Do("PUT", "/_mockmail/v1/sandboxes/default/snapshot", r.Snapshot(), "Content-Type", "application/zip").OK(200)
	rig.Contains(t, r.ends(0), "expectations met: 1 of 1\n")
}
