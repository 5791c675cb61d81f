package engine_test

import (
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func TestARuleIsComingActiveOrOverByItsWindowAndItsTimes(t *testing.T) {
	r := rig.Start(t, `{faults: [{from: 15m, until: 25m, status: 503}, {times: 1, status: 500}],
  mailboxes: [{match: "*", until: 15m, like: bounce}]}`)
	r.Get("/faults").Lists("items", "standing", "active coming").Part("items.1").
		Has(`{"starts":"2026-01-05T09:15:00Z","ends":"2026-01-05T09:25:00Z"}`)
	r.Get("/mailboxes").Lists("items", "standing", "active")
	r.Surenotify("POST", "/v1/messages", rig.SendTo("jo@example.com")).OK(500)
	r.Advance("15m")
	r.Get("/faults").Lists("items", "standing", "over active")
	r.Get("/mailboxes").Lists("items", "standing", "over")
	r.Advance("10m")
	r.Get("/faults").Lists("items", "standing", "over over")
}

func TestARuleThatMovesKeepsItsIdAndTellsItsNewPlace(t *testing.T) {
	r := rig.Start(t, "faults: [{status: 503}]")
	r.Control("PUT", "/scenario",
		`{"layers":[{"name":"mine","source":"faults: [{hang: true}, {status: 503}]"}]}`).OK(200)
	r.Get("/faults").Part("items.0").Has(`{"id":"1","layer":"mine","path":"faults.1"}`)
}

func TestSetupHasThePhasesAndTheSettingsOfAllLayers(t *testing.T) {
	r := rig.Start(t, "vendors: {surenotify: {accounts: [{api_key: second}]}}", rig.Shipped("incident"))
	r.Advance("5m")
	setup := r.Get("/setup").Lists("phases", "standing", "over active coming coming")
	setup.Part("phases.1").Has(`{"name":"degraded","starts":"2026-01-05T09:05:00Z","ends":"2026-01-05T09:15:00Z"}`)
	setup.Part("vendors.surenotify").Has(`{"api_key":"test-key","accounts":[{"api_key":"second"}]}`)
}

func TestAScenarioSaysHowManyLayersItInherited(t *testing.T) {
	box := rig.Start(t, "faults: [{status: 503}]").SandboxWith("inherit=true", "seed: 1")
	read := box.Get("/scenario").Has(`{"inherited":2}`)
	box.Control("PUT", "/scenario", read.Body).OK(200)
	rig.Equal(t, box.Get("/scenario").Body, read.Body)
}
