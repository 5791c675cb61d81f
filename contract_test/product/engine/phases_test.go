package engine_test

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func edit(r *rig.Rig, scenario string) { r.Control("PUT", "/scenario?keep=1", scenario).OK(200) }

func toNext(r *rig.Rig) rig.Reply {
	return r.Control("POST", "/clock/advance", `{"to_next":true}`).OK(200)
}

func TestTheShippedIncidentHasFourPhases(t *testing.T) {
	r := rig.Start(t, "", rig.Shipped("incident"))
	r.Get("/clock").Has(`{"next":"2026-01-05T09:05:00Z","phase":{"name":"healthy","left":"5m"}}`)
	rig.Equal(t, fates(r, 20, "jo@example.com"), strings.Repeat(".", 20))
	r.Advance("6m")
	r.Get("/clock").Part("phase").
		Is(200, `{"name":"degraded","began":"2026-01-05T09:05:00Z","ends":"2026-01-05T09:15:00Z","left":"9m"}`)
	r.Control("PUT", "/clock", r.Get("/clock").Body).OK(200)
	sendAs(r, "test-key", 100).OK(200)
	r.Advance("9m")
	bounced := r.Get("/messages?state=bounced").At("total")
	if n := rig.Must(strconv.Atoi(bounced)); n < 10 || n > 30 {
		t.Fatalf("%d of 100 bounce", n)
	}
	r.Get("/mailboxes?phase=degraded").Has(`{"items":[{"seen":100,"hits":` + bounced + `}]}`)
	rig.Equal(t, statuses(r, 1), "503")
	rig.Fails(t, r.TryMail(r.Login.EevidEmail, rig.PlainMail, "jo@example.org"), "421")
	_, err := r.DialSSH()
	rig.Fails(t, err, "unable to authenticate")
	toNext(r).Part("phase").Is(200, `{"name":"recovered","began":"2026-01-05T09:25:00Z"}`)
	rig.Equal(t, fates(r, 20, "jo@example.com"), strings.Repeat(".", 20))
	r.Control("POST", "/reset", "").Has(`{"clock":{"phase":{"name":"healthy"}}}`)
}

func TestAnAdvanceToTheNextStepStopsAtEveryEdge(t *testing.T) {
	r := rig.Start(t, `
mailboxes: [{match: "*", from: 1m, until: 2026-01-05T09:02:00Z, like: bounce}]
phases:
  - {name: calm, for: 5m}
  - {name: rough, for: 5m, faults: [{from: 1m, until: 1h, status: 503}]}`)
	r.Send("jo@example.com")
	var stops []string
	for range 8 {
		now := toNext(r)
		stops = append(stops, now.At("now")[14:19]+now.At("phase.name"))
	}
	rig.Equal(t, stops, strings.Fields("00:01calm 01:00calm 02:00calm 05:00rough 06:00rough 10:00 10:00 10:00"))
	rig.Equal(t, statuses(r, 1), "200")
}

func TestAPhasesRulesComeBeforeTheirFilesOthersAndAfterThoseOfALaterLayer(t *testing.T) {
	r := rig.Start(t, "{faults: [{status: 500}], phases: [{name: a, for: 1m, faults: [{status: 503}]}]}")
	rig.Equal(t, statuses(r, 1), "503")
	r.Control("PUT", "/scenario?keep=2", "faults: [{times: 1, status: 502}]").OK(200)
	rig.Equal(t, statuses(r, 2), "502 503")
	r.Control("PUT", "/scenario?keep=2", "phases: [{name: b}]").Has(`{"clock":{"phase":{"name":"b"}}}`)
	rig.Equal(t, statuses(r, 1), "500")
}

func TestEditingAScenarioDoesNotEndAnOutage(t *testing.T) {
	const outage = "faults: [{from: 15m, until: 25m, status: 503}]\n"
	r := rig.Start(t, outage)
	r.Advance("16m")
	rig.Equal(t, statuses(r, 1), "503")
	edit(r, "mailboxes: [{match: new@example.com, like: bounce}]\nfaults:\n- {until: 1500s, status: 503, from: 15m}")
	rig.Equal(t, statuses(r, 1), "503")
	r.Get("/faults").Has(`{"items":[{"id":"1","hits":2,"set_at":"2026-01-05T09:00:00Z"}]}`)
	r.Control("PUT", "/scenario", outage).OK(200) // without the layer that has the seed and the start
	rig.Equal(t, statuses(r, 1), "503")
	r.Control("PUT", "/scenario", strings.Replace(outage, "503", "500", 1)).OK(200)
	rig.Equal(t, statuses(r, 1), "200")
	r.Get("/faults").Has(`{"items":[{"id":"2","hits":0,"set_at":"2026-01-05T09:16:00Z"}]}`)
}

func TestARuleThatDidNotChangeKeepsItsTurnsChancesAndQuota(t *testing.T) {
	const scenario = `{seed: 3, faults: [{rate_limit: {mails: 30, per: 1d}}], mailboxes: [%s
  {match: "*", skip: 5, probability: 0.5, like: bounce}]}`
	r := rig.Start(t, "")
	whole := fates(r.Sandbox(fmt.Sprintf(scenario, "")), 30, "jo@example.com")
	box := r.Sandbox(fmt.Sprintf(scenario, ""))
	half := fates(box, 15, "jo@example.com")
	edit(box, fmt.Sprintf(scenario, "{match: new@example.com, like: full},"))
	rig.Equal(t, half+fates(box, 15, "jo@example.com"), whole)
	rig.Equal(t, statuses(box, 1), "429")
}

func TestPhasesKeepTheirStartWhileOneKeepsItsName(t *testing.T) {
	const scenario = "phases: [{name: calm, for: 5m}, {name: down, for: %s, faults: [{status: 503}]}, {name: well}]"
	r := rig.Start(t, fmt.Sprintf(scenario, "10m"))
	r.Advance("14m")
	rig.Equal(t, statuses(r, 1), "503")
	edit(r, fmt.Sprintf(scenario, "20m"))
	r.Advance("10m")
	rig.Equal(t, statuses(r, 1), "503")
	r.Get("/clock").Has(`{"phase":{"name":"down","left":"1m"}}`)
	r.Get("/faults").Has(`{"items":[{"hits":2,"phase":"down"}]}`)
	edit(r, "phases: [{name: another, for: 5m}]")
	r.Get("/clock").Has(`{"phase":{"name":"another","left":"5m"}}`)
}

func TestAClockThatIsSetBackTakesThePhasesWithIt(t *testing.T) {
	r := rig.Start(t, "phases: [{name: down, for: 5m, faults: [{status: 503}]}]")
	r.Control("PUT", "/clock", `{"now":"2020-01-01"}`).Has(`{"phase":{"name":"down","left":"5m"}}`)
	rig.Equal(t, statuses(r, 1), "503")
}

func TestOneBigAdvanceEqualsManySmallOnesAcrossPhases(t *testing.T) {
	r := rig.Start(t, "")
	rapid.Check(t, func(rt *rapid.T) {
		scenario, _ := drawTimeline(rt)
		scenario += "phases:\n"
		for i, seconds := range rapid.SliceOfN(rapid.IntRange(1, 400), 2, 5).Draw(rt, "phases") {
			scenario += fmt.Sprintf(
				`- {name: p%d, for: %ds, mailboxes: [{match: "*", probability: 0.3, like: greylist}],
    faults: [{callback: %s, from: %ds, probability: 0.7}]}`+"\n", i, seconds,
				rapid.SampledFrom([]string{"drop", "late", "duplicate"}).
					Draw(rt, "fault"), rapid.IntRange(0, 99).Draw(rt, "from"))
		}
		legs := rapid.SliceOfN(rapid.SliceOfN(rapid.IntRange(0, 300), 1, 5), 1, 3).Draw(rt, "advances between sends")
		play := func(pieces func([]int) []int) (history []string) {
			box := r.Sandbox(scenario)
			box.Hooks(nil)
			for _, leg := range legs {
				sendEverywhere(box)
				for _, s := range pieces(leg) {
					box.Advance(fmt.Sprint(s, "s"))
				}
			}
			for _, id := range box.Get("/messages").Each("items", "id") {
				history = append(history, id, box.Message(id).Part("timeline").Body, box.Message(id).At("rule.id"))
			}
			callbacks := box.Get("/callbacks?limit=1000")
			return slices.Concat(history, callbacks.Each("items", "fault"), callbacks.Each("items", "attempts"),
				[]string{box.Get("/clock").Body, box.Get("/faults").Body, box.Get("/mailboxes").Body})
		}
		once := play(func(leg []int) []int {
			total := 0
			for _, s := range leg {
				total += s
			}
			return []int{total}
		})
		if piecemeal := play(slices.Clone); !slices.Equal(once, piecemeal) {
			rt.Fatalf("at once:\n%q\npiecemeal:\n%q", once, piecemeal)
		}
	})
}
