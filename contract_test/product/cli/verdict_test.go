package cli_test

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/mockmail/mockmail"
	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

const oneForJo = "expect: [{name: one for Jo, messages: {to: jo@example.com}, count: 1}]"

func TestARunThatSentNoMailFailsItsExpectation(t *testing.T) {
	t.Parallel()
	rig.Contains(t, rig.Exits(t, rig.Command(t, "run", "--scenario-text", oneForJo, "--", "true"), 1),
		"  failed: one for Jo: got 0, want exactly 1\n", "mockmail: failing because of 1 of 1 expectations\n")
	rig.Contains(t, rig.Exits(t, rig.Command(t, "run", "--scenario-text", oneForJo, "--", "sh", "-c", "exit 3"), 3),
		"failing because of the command's exit code 3 and 1 of 1 expectations\n")
	r := underRun(t, "--scenario-text", oneForJo)
	r.Send("jo@example.com")
	rig.Contains(t, r.ends(0), "mockmail: expectations met: 1 of 1\nmockmail: passed\n")
}

func TestEverySandboxsExpectationsCountAsTheyStoodAtItsEnd(t *testing.T) {
	t.Parallel()
	r := underRun(t)
	for label, to := range map[string]string{"sound": "jo@example.com", "typo": "joe@example.com"} {
		box := r.SandboxWith("label="+label, oneForJo)
		box.Send(to)
		box.Control("DELETE", "", "").OK(204)
	}
	r.SandboxWith("label=idle", oneForJo)
	rig.Contains(t, r.ends(1), "expectations met: 1 of 3\n", "failed: one for Jo (in the sandbox typo)",
		`differs in to: id=`, `to="joe@example.com"`, "failed: one for Jo (in the sandbox idle)")
}

func TestASkippedTestsSandboxIsNotJudged(t *testing.T) {
	t.Parallel()
	r := underRun(t, "--scenario-text", oneForJo)
	r.SandboxWith("inherit=true", "").Send("jo@example.com")
	r.SandboxWith("inherit=true", oneForJo).Control("DELETE", "?skipped=true", "").OK(204)
	rig.Contains(t, r.ends(0), "expectations met: 1 of 1\n")
}

func TestInheritedExpectationsExcuseOnlyAnIdleDefaultSandbox(t *testing.T) {
	t.Parallel()
	for usesDefault, code := range map[bool]int{false: 0, true: 1} {
		r := underRun(t, "--all-sandboxes", "--scenario-text", oneForJo)
		r.Sandbox("").Send("jo@example.com")
		if usesDefault {
			r.Send("al@example.com")
		}
		rig.Contains(t, r.ends(code), fmt.Sprint("expectations met: 1 of ", 1+code))
	}
}

const idleRules = `
mailboxes:
  - {match: jo@example.com, times: 1, like: full}
  - {match: al@example.com, skip: 5, like: full}
  - {match: unconditional@example.com, like: full}
phases: [{name: calm, for: 1h}, {name: late, faults: [{status: 503}]}]`

func TestRunAndCheckTellWhichConditionalMailboxesStruck(t *testing.T) {
	t.Parallel()
	r := underRun(t, "--fail-on", "warning", "--scenario-text", idleRules)
	r.Send("jo@example.com")
	says(r.Rig, 0, "check")
	for _, summary := range []string{says(r.Rig, 1, "check", "--fail-on", "fault-never-hit"), r.ends(1)} {
		rig.Contains(t, summary, "conditional mailboxes that hit: 1\n",
			`1x {"match":"jo@example.com","times":1,"like":"full"}`,
			"warnings: 2\n", `the mailbox {"match":"al@example.com","skip":5,"like":"full"} never struck`,
			`the fault {"status":503} never struck in the phase "late"`)
	}
}

func TestCheckJudgesOneSandboxOfARunningServer(t *testing.T) {
	r := rig.Start(t, oneForJo)
	rig.Contains(t, says(r, 1, "check"), "requests: none", "no-traffic", "failed: one for Jo")
	r.Send("jo@example.com")
	r.Do("GET", "/v1/nothing", "")
	jsonOf(r, "check").Has(`{"passed":true,"seed":42,"requests":{"surenotify":2},"checks":[{"passed":true,"got":1}]}`)
	rig.Contains(t, says(r, 1, "check", "--strict"), "failing because of --strict (unknown-route)")
	says(r, 0, "check", "--strict", "--allow", "unknown-route")
	says(r, 1, "check", "--sandbox", r.Sandbox(oneForJo).Get("").At("id"))
	rig.Contains(t, says(r, 1, "check", "--sandbox", "gone"), `there is no sandbox "gone"`)
}

func TestCheckDoesNotPassOnFindingsThatItCannotSee(t *testing.T) {
	r := rig.Start(t, "", func(o *mockmail.Options) { o.Limits.Journal = 1 })
	r.Do("GET", "/v1/events", "")
	r.Do("GET", "/v1/nothing", "")
	says(r, 0, "check")
	rig.Contains(t, says(r, 1, "check", "--strict", "--allow", "unknown-route"), "uncertain, since 1 are gone")
}

func TestReportsAreWrittenInEachFormatAndKeepTextAsText(t *testing.T) {
	t.Parallel()
	dir := filepath.Join(t.TempDir(), "not yet")
	file := func(ending string) string { return filepath.Join(dir, "a,b"+ending) }
	read := func(ending string) string { return string(rig.Must(os.ReadFile(file(ending)))) }
	r := underRun(t, "--seed", "7", "--strict", "--report",
		file(".xml"), "--report", file(".json"), "--report", file(".md"),
		"--scenario-text", `expect: [{name: "<b>|*x*\e\n]]>", messages: {subject: Bye}}, {requests: {}}]`)
	r.Send("jo@example.com")
	r.Do("GET", "/v1/nothing", "")
	rig.Lacks(t, r.ends(1), "\x1b")
	rig.Reply{T: t, Body: read(".json")}.Has(`{"passed":false,"seed":7,"exit_code":0,
		"reasons":["1 of 2 expectations","--strict (unknown-route)"],
		"checks":[{"name":"<b>|*x*\u001b\n]]>","passed":false,"sandbox":"default"},{"passed":true}],
		"findings":[{"code":"unknown-route","count":1,"fails_by":"--strict"}]}`)
	rig.Contains(t, read(".xml"), `<testsuites name="mockmail" tests="4" failures="2" errors="0">`,
		`<testcase name="&lt;b&gt;|*x*\x1b\n]]&gt;" classname="mockmail.expect.default" time="0.000">`)
	rig.Contains(t, read(".md"), "## mockmail: failing because of 1 of 2 expectations",
		`| **failed** | &lt;b&gt;\|\*x\*\\x1b\\n\]\]&gt; | default | got 0, want at least 1<br>differs in subject:`)
}

func TestAReportThatCannotBeWrittenStopsTheRunBeforeItsCommand(t *testing.T) {
	t.Parallel()
	rig.Contains(t, rig.Exits(t, rig.Command(t, "run", "--report", "a.html", "--", "true"), 80), "must end in .xml")
	blocked := filepath.Join(scenarioFile(t, ""), "report.xml")
	out := rig.Exits(t, rig.Command(t, "run", "--report", blocked, "--", "echo", "started"), 1)
	rig.Contains(t, out, "cannot write the report")
	rig.Lacks(t, out, "started")
}

func TestValidateWarnsOfARuleThatCanNeverMatch(t *testing.T) {
	t.Parallel()
	for scenario, want := range map[string]string{
		"mailboxes:\n- {match: '*@a.example', like: full}\n- {match: 'jo*@a.example', " +
			"times: 1, like: bounce}": ":3:3: warning: this mailbox can never match: the one at ",
		"mailboxes: [{match: jo@a.example, like: full}, " +
			"{match: JO+x@a.example, like: open}]": "takes all of its mail",
		"faults:\n- {status: 503}\n" +
			"- {vendor: qas, hang: true}": ":3:3: warning: this fault can never match: the one at ",
		"faults: [{probability: 0, status: 503}]": ":1:24: warning: this fault can never match: its probability is 0",
		"faults: [{vendor: surenotify, " +
			"account: test-kye, revoke: true}]": `did you mean "test-key"?`,
		"faults: [{recipient: example.com, status: 500}]":  "covers no address",
		"faults: [{vendor: qas, subject: a, status: 500}]": "no sender or subject",
		"faults: [{vendor: qas, " +
			"host: wsx.sp247.net, status: 500}]": "is a host of sp247",
		"phases: [{name: a, for: 5m, faults: [{from: 5m, " +
			"status: 503}]}]": "lies outside",
		"{clock: {start: 2026-01-05}, " +
			"faults: [{until: 2025-01-01, status: 503}]}": "over when the clock starts",
		"mailboxes: [{match: '*', vendor: qas, " +
			"times: 1, like: full}]": "only validates",
		"mailboxes: [{match: '*', " +
			"vendor: everest, like: full}]": "neither sends",
		"mailboxes: [{match: '*', every: 2, " +
			"validity: unknown}]": "no timeline",
	} {
		rig.Contains(t, rig.Exits(t, rig.Command(t, "validate", scenarioFile(t, scenario)), 0), want, ": ok\n")
	}
}

func TestValidateHasNoDoubtsAboutSoundScenarios(t *testing.T) {
	t.Parallel()
	args := append([]string{"validate"}, rig.Must(filepath.Glob(rig.InRepo("scenarios/*.yaml")))...)
	for _, scenario := range append(rig.DocumentedScenarios(t),
		"mailboxes: [{match: 'j?@a.example', like: full}, {match: 'j*@a.example', like: bounce}]",
		"mailboxes: [{match: '*', validity: unknown}, {match: jo@a.example, like: bounce}]",
		"faults: [{status: 503}, {delay: 1s}, {revoke: true}, {smtp: data, drop: after}]",
		"{faults: [{status: 500}], phases: [{name: a, for: 1m, faults: [{status: 503}]}]}",
	) {
		args = append(args, scenarioFile(t, scenario))
	}
	rig.Lacks(t, rig.Exits(t, rig.Command(t, args...), 0), "warning")
}

func TestTheCommandsFollowAnIncidentAndUseDoesNotRestartIt(t *testing.T) {
	r := rig.Start(t, "")
	says(r, 0, "use", scenarioFile(t, "description: a"), "incident")
	rig.Contains(t, says(r, 0, "advance", "6m"), "degraded", "9m")
	says(r, 0, "use", scenarioFile(t, "description: b"), "incident")
	rig.Contains(t, says(r, 0, "clock"), "degraded", "9m")
	says(r, 0, "fault", "remove", "--all")
	says(r, 0, "mailbox", "add", "name=grumpy", "match=jo@example.com", "like=complaint")
	r.Send("jo@example.com")
	says(r, 0, "advance", "1m")
	rig.Contains(t, says(r, 0, "messages", "--step", "complain", "--rule", "grumpy"), "jo@example.com", "grumpy")
	rig.Contains(t, says(r, 0, "mailbox", "list"), "grumpy", "a fifth bounces")
	exported := says(r, 0, "export")
	rig.Contains(t, exported, "name: grumpy", "from: 6m")
	says(r, 0, "mailbox", "remove", r.Get("/mailboxes?name=grumpy").At("items.0.id"))
	r.Get("/mailboxes").Lists("items", "name", "a fifth bounces")
}
