package front_test

import (
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func explanation(r *rig.Rig, list string) string {
	r.T.Helper()
	return r.Control("GET", "/"+list+"?wait=1ms", "").OK(408).At("explanation")
}

func TestAFailedWaitSaysThatAResetRemovedTheWebhook(t *testing.T) {
	r := rig.Start(t, "")
	rec := r.Hooks(nil)
	removed := `A reset removed the webhook "` + rec.URL + `". Register it again, or keep it with `
	rig.Lacks(t, explanation(r, "callbacks"), "reset")
	for range 2 { // an app that starts once has lost it for all later tests
		r.Control("POST", "/reset", "").OK(200)
		r.Send("bounce@mockmail.test")
		r.Advance("1m")
		rig.Contains(t, explanation(r, "callbacks"), removed)
		rig.Contains(t, r.Get("/digest").Body, removed)
	}
	rig.Lacks(t, explanation(r, "findings"), "reset")
	r.Hook(6, rec.URL)
	rig.Lacks(t, explanation(r, "callbacks"), "reset")
}

func TestAResetCanKeepTheWebhooksOfBothVendors(t *testing.T) {
	r := rig.Start(t, "vendors: {surenotify: {webhooks: {delivery: 'http://127.0.0.1:9/deleted'}}}")
	rec := rig.Listen(t, nil)
	r.Hook(6, rec.URL)
	r.Surenotify("DELETE", "/v1/webhooks", `{"type":3}`).OK(200)
	r.Control("POST", "/webhooks", `{"vendor":"sp247","url":"`+rec.URL+`"}`).OK(201)
	r.Send("jo@example.com")
	for range 2 {
		r.Control("POST", "/reset?keep=webhooks", "").OK(200).Has(`{"counts":{"messages":0}}`)
	}
	rig.Lacks(t, explanation(r, "callbacks"), "reset")
	r.Send("bounce@mockmail.test")
	r.Control("POST", "/samples", `{"vendor":"sp247"}`)
	r.Advance("1m")
	rig.Equal(t, len(rec.Got()), 2)
	r.Get("/callbacks?vendor=surenotify").Lists("items", "event", "bounce")
	rig.Contains(t, r.Control("POST", "/reset?keep=webhook", "").OK(400).Body, `did you mean \"webhooks\"`)
	r.Get("/messages").Has(`{"total":2}`)
}

func TestAFailedWaitSaysThatARestoreRemovedTheWebhook(t *testing.T) {
	r := rig.Start(t, "")
	without := r.Snapshot()
	rec := r.Hooks(nil)
	with := r.Snapshot()
	restoreInto(r, with)
	rig.Lacks(t, explanation(r, "callbacks"), "removed")
	for range 2 {
		restoreInto(r, without)
		rig.Contains(t, explanation(r, "callbacks"), `A restore removed the webhook "`+rec.URL+`". Register it again`)
	}
	restoreInto(r, with)
	rig.Lacks(t, explanation(r, "callbacks"), "removed")
}

func restoreInto(r *rig.Rig, snapshot string) {
	r.T.Helper()
	r.Do("PUT", "/_mockmail/v1/sandboxes/default/snapshot", snapshot, "Content-Type", "application/zip").OK(200)
}
