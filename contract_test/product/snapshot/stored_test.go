package snapshot_test

import (
	"os"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

// stored is as users have it on disk. It must never be edited.
func stored() string {
	return string(rig.Must(os.ReadFile(rig.InRepo("contract_test/testdata/stored/snapshot-1.zip"))))
}

func TestASnapshotOfFormat1OpensWholeAndGoesOn(t *testing.T) {
	r := rig.Start(t, "").Restore("credentials=keep", stored())
	r.Get("").Has(`{"id":"e370d5794179","label":"format 1","seed":42,"held":true,
		"credentials":{"surenotify":{"api_key":"sn-e713b3730199791be462cb27"}},
		"clock":{"now":"2026-01-05T09:02:00Z","frozen":true,"phase":{"name":"calm","left":"58m"}},
		"counts":{"messages":10,"requests":13,"callbacks":3,"findings":6,"faults":4}}`)
	r.Get("/verdict").Has(`{"passed":true,"checks":[{"name":"one bounce"}]}`)
	r.Get("/faults").Lists("items", "hits", "0 0 2 0")
	r.Get("/mailboxes").Lists("items", "hits", "1 1")
	r.Get("/callbacks").
		Has(`{"items":[{"next_attempt":"2026-01-05T09:10:11Z"},{"state":"pending"},{"event":"bounce"}]}`)
	r.Message("20260105090000-1a3bbed0-fc8a-45c9-a97d-e86bc71d3db1").
		Has(`{"subject":"Welcome, Cy","link_targets":["https://example.com/a"]}`).
		Lists("timeline", "do", "deliver open click")
	r.Message("HP/84nPCDU/ka9W4lx6pf8+y").Has(`{"html":"<p>Hello</p>","attachments":[{"name":"terms.txt"}]}`)
	rig.Contains(t, r.Source("CCC97C148C3F"), "Subject: Caf\xe9\r\n")
	rig.Contains(t, r.Source("26D26138EDE1"), "Your parcel 988967")
	r.Get("/qas/files").Lists("items", "state", "processing rejected done")
	rig.Contains(t, r.Surenotify("GET", "/v1/webhooks", "").Body, "/hook")

	// The quota had one mail left, the licence one query, and Everest has its cache.
	r.Send("jo@example.com")
	rig.Equal(t, rig.Must(r.TrySend("jo@example.com")).Status, 429)
	rig.Contains(t, r.JList("/full").Body, "cy@example.com")
	rig.Lacks(t, r.JList("/full").Body, "cy@example.com")
	r.Post(`{"event":"read","messageId":"m1"}`)
	r.Get("/everest/events?event=read").Has(`{"items":[{"to":"jo@example.com","properties":{"a":1}}]}`)

	r.Advance("1h")
	r.Get("/messages?to=jo@slow.example").Lists("items", "state", "delivered")
	r.LinkStatus("jo@slow.example").OK(503)
	rig.Equal(t, r.Get("/qas/files/outgoing/busy.csv").Body, r.Get("/qas/files/outgoing/done.csv").Body)
}
