package engine_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

// playIncident sends for half an hour, and lets act change the sandbox before each round.
func playIncident(r *rig.Rig, act func(minute int)) (history []string) {
	for minute := range 30 {
		act(minute)
		history = append(history, statuses(r, 4))
		r.Advance("1m")
	}
	messages := r.Get("/messages?limit=1000")
	return slices.Concat(history, messages.Each("items", "id"), messages.Each("items", "state"),
		messages.Each("items", "at"), messages.Each("items", "rule.name"),
		[]string{r.Get("/verdict").At("checks.0.got")})
}

func TestAnExportedScenarioReproducesItsSandbox(t *testing.T) {
	const scenario = `
history: [{vendor: surenotify, count: 5}]
mailboxes: [{name: own, match: "*", every: 7, timeline: [{after: 2s, do: bounce, code: 554, reason: "No: 1"}]}]
faults: [{probability: 0.1, status: 500}]
expect: [{messages: {state: bounced}, min: 1}]
`
	const phases = `phases:
  - {name: before, for: 5m}
  - name: rough
    for: 10m
    mailboxes: [{name: some, match: "*", probability: 0.3, like: own}]
    faults: [{from: 2m, probability: 0.3, status: 503}]`
	r := rig.Start(t, "")
	original := r.Sandbox(scenario)
	want := playIncident(original, func(minute int) {
		switch minute {
		case 2:
			original.AddFault("{from: 1h, hang: true}")
			original.Control("DELETE", "/faults/2", "").OK(204)
			edit(original, scenario+phases)
		case 9:
			original.AddFault("{vendor: surenotify, account: " + original.Login.SurenotifyKey +
				", probability: 0.4, until: 3m, revoke: true}")
			original.Control("POST", "/mailboxes",
				`{name: added, match: "*", from: 1m, probability: 0.2, like: full}`).OK(201)
		}
	})
	rig.Contains(t, strings.Join(want, " "), "403", "500", "503", "own", "some", "added")
	file := original.Get("/scenario.yaml").Body
	rig.Lacks(t, file, original.Login.SurenotifyKey, "hang")
	again := r.SandboxWith("", file)
	rig.Equal(t, again.Get("/scenario.yaml").Body, file)
	rig.Equal(t, playIncident(again, func(int) {}), want)
}

func TestEveryScenarioSurvivesItsExport(t *testing.T) {
	r := rig.Start(t, "")
	load := func(scenario string) []string {
		r.Control("PUT", "/scenario", scenario).OK(200)
		r.Control("POST", "/reset", "").OK(200)
		return slices.Concat([]string{r.Get("/scenario.yaml").Body, r.Get("").Part("credentials").Body},
			r.Get("/faults").Each("items", "body"), r.Get("/mailboxes").Each("items", "subject"))
	}
	hostile := `{mailboxes: [{match: "*", name: "null", subject: "a: [b] #c\n\t\u001b\u0085 ", detail: "010"}], ` +
		`faults: [{body: {"<<": 1.50, "no": [null, "true", ""]}, headers: {X: "1"}}], vendors: {qas: {job_time: 0s}}}`
	shipped := r.Do("GET", "/_mockmail/v1/scenarios", "").Each("items", "source")
	for _, scenario := range slices.Concat(rig.DocumentedScenarios(t), shipped, []string{hostile}) {
		original := load(scenario)
		rig.Equal(t, load(original[0]), original)
	}
}

func TestAnExportHasTheSettingsOfAllLayers(t *testing.T) {
	r := rig.Start(t, "vendors: {link: {gates: {a: {url: 'http://localhost:1/a'}}}, surenotify: {api_key: mine}}")
	r.Control("PUT", "/scenario?keep=2",
		"vendors: {sp247: {gates: {b: {}}, quirks: {keep_after_expiry: true}}}").OK(200)
	r.Advance("1h")
	rig.Equal(t, r.Get("/scenario.yaml").Body, `version: 1
seed: 42
clock:
  start: "2026-01-05T09:00:00Z"
  frozen: true
vendors:
  surenotify:
    api_key: mine
  sp247:
    gates:
      a:
        url: http://localhost:1/a
      b: {}
      htvbcrfX: {}
    quirks:
      keep_after_expiry: true
`)
}

func TestWhatGetGivesOfAScenarioCanBePut(t *testing.T) {
	r := rig.Start(t, "faults: [{times: 1, status: 503}]")
	rig.Equal(t, statuses(r, 1), "503")
	r.Control("PUT", "/scenario", r.Get("/scenario").Body).OK(200)
	rig.Equal(t, statuses(r, 1), "200")
	rig.Contains(t, r.Control("PUT", "/scenario", `{"layers":[{"source":""},{"name":"b.yaml","source":"sed: 1"}]}`).
		OK(400).At("detail"), `b.yaml:1:1: unknown key "sed"`)
	r.Get("/faults").Has(`{"items":[{"hits":1}]}`)
}
