package front_test

import (
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func TestTheTourFillsEveryList(t *testing.T) {
	r := rig.Start(t, "")
	box := r.Sandbox("clock: {start: 2026-01-05T09:00:00Z, frozen: true}")
	box.Control("POST", "/samples", `{"tour":true}`).OK(200).Has(`{"status":200,"reply":"~.*30 minutes."}`)
	box.Get("/clock").Has(`{"now":"2026-01-05T09:30:00Z","frozen":true}`)
	for _, vendor := range []string{"surenotify", "sp247", "eevid"} {
		for _, step := range []string{"deliver", "open", "click", "bounce", "defer", "complain", "unsubscribe"} {
			box.Get("/messages?wait=0s&vendor=" + vendor + "&step=" + step)
		}
	}
	for _, list := range []string{
		"/requests?vendor=qas&operation=validate", "/requests?status=503", "/qas/files?state=done",
		"/everest/events?min=50", "/callbacks?state=recorded",
	} {
		box.Get(list + "&wait=0s")
	}
	box.Get("/findings?severity=all").Lists("items", "vendor", "everest surenotify")
	box.Get("/faults").Has(`{"total":1,"items":[{"hits":7,"set_at":"2026-01-05T09:16:00Z","until":"5m"}]}`)
	box.Message(box.Get("/messages?subject=Confirm").At("items.0.id")).Has(`{"state":"delivered","steps":["deliver"],
		"attachments":[{"name":"terms.txt"}],"link_targets":["~.*/confirm.*","~.*/help"]}`)
	r.Get("/requests").Has(`{"total":0}`)
}

func TestTheTourLeavesReceiversTheScenarioAndTheClocksPaceAlone(t *testing.T) {
	gate := rig.Listen(t, nil)
	box := rig.Start(t, "").Sandbox(rig.GateTo(gate))
	hooks, before := box.Hooks(nil), box.Get("/scenario").Body
	box.Control("PUT", "/clock", `{"speed":1000}`).OK(200)
	box.Control("POST", "/samples", `{"tour":true}`).OK(200)
	box.Get("/clock").Has(`{"frozen":false,"speed":1000}`)
	box.Get("/faults").Has(`{"items":[{"hits":7}]}`)
	box.Advance("3d")
	box.Get("/callbacks?vendor=surenotify&state=recorded&wait=0s")
	rig.Equal(t, len(hooks.Got())+len(gate.Got()), 0)
	rig.Equal(t, box.Get("/scenario").Body, before)

	box.Send("jo@example.com")
	box.Advance("1s")
	hooks.Saw("event", "delivery")
}

func TestTheTourGoesOnWithoutAVendorThatHangs(t *testing.T) {
	box := rig.Start(t, "").Sandbox("faults: [{vendor: qas, hang: true}]")
	box.Control("POST", "/samples", `{"tour":true}`).OK(200)
	box.Get("/messages?subject=Confirm").Has(`{"total":1}`)
}

func TestASampleIsForOneVendorOrIsTheTour(t *testing.T) {
	r := rig.Start(t, "")
	for _, body := range []string{
		`{}`, `{"tour":false}`, `{"tour":true,"vendor":"qas"}`, `{"tour":true,"to":"a@example.com"}`,
	} {
		rig.Contains(t, r.Control("POST", "/samples", body).OK(400).At("detail"), "give either a vendor")
	}
}
