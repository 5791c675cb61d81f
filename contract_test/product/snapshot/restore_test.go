package snapshot_test

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"strings"
	"testing"

	"github.com/mockmail/mockmail"
	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

const lateBounce = "late-bounce@mockmail.test"

func useEveryVendor(r *rig.Rig) {
	r.Queue("jo@example.com")
	r.Mail("al@example.com")
	r.Post(`{"event":"created","messageId":"m1","to":"jo@example.com"}`)
	r.Control("PUT", "/qas/files/incoming/list.csv", rig.SmallCSV).OK(201)
	r.Send(lateBounce)
}

// hasItAll asks each vendor, with the rig's own credentials, for what useEveryVendor has left.
func hasItAll(r *rig.Rig) {
	r.T.Helper()
	r.Advance("1m")
	rig.Contains(r.T, r.Events("").Body, lateBounce, `"bounce"`)
	r.LinkStatus("jo@example.com").Has(`{"resultCode":1001}`)
	rig.Contains(r.T, r.JList("/full").Body, "al@example.com")
	r.Post(`{"event":"read","messageId":"m1"}`)
	r.Get("/everest/events?event=read").Lists("items", "to", "jo@example.com")
	rig.Contains(r.T, rig.Must(r.SFTP().Read("outgoing/list.csv")), "result")
}

func TestOneSnapshotGivesManySandboxesWithFreshCredentials(t *testing.T) {
	r := rig.Start(t, "")
	useEveryVendor(r)
	got := r.Get("/snapshot")
	rig.Equal(t, got.Header.Get("Content-Type"), "application/zip")
	keys := map[string]bool{r.Login.SurenotifyKey: true}
	for range 3 {
		copied := r.Restore("label=a+copy", got.Body)
		copied.Get("").Has(`{"label":"a copy","seed":42,"clock":{"now":"2026-01-05T09:00:00Z","frozen":true}}`)
		hasItAll(copied)
		keys[copied.Login.SurenotifyKey] = true
	}
	rig.Equal(t, len(keys), 4)
	r.Get("/messages").Lists("items", "state", "queued queued queued")
}

const namedAccounts = `
history: [{vendor: surenotify, account: second, count: 2}]
faults: [{vendor: surenotify, account: second, operation: send, status: 503}]
expect: [{messages: {vendor: surenotify, account: second}, count: 2}]
vendors:
  surenotify: {api_key: first-key, accounts: [{api_key: second}]}
  link: {username: shop, password: secret, gates: {htvbcrfX: {username: shop}}}
  eevid: {users: [{email: legal@example.org, private_key: own-key}]}
  qas: {username: shop, key: own-key, referers: [shop.example.org]}
  everest: {integration_key: abcdefghijklmnopqrstuvwxyz012345}`

func TestCredentialsThatTheScenarioNamesAreRenewedToo(t *testing.T) {
	r := rig.Start(t, namedAccounts)
	r = r.For(r.Get(""))
	useEveryVendor(r)
	r.AddFault(`{vendor: surenotify, account: first-key, operation: send, status: 500}`)
	copied := r.Restore("", r.Snapshot())
	hasItAll(copied)
	copied.Get("/verdict").Has(`{"passed":true}`)
	rig.Equal(t, rig.Must(copied.TrySend("jo@example.com")).Status, 500)
	copied.Login.SurenotifyKey = copied.Get("/faults").At("items.1.account")
	rig.Equal(t, rig.Must(copied.TrySend("jo@example.com")).Status, 503)
	rig.Contains(t, copied.Get("/scenario").Body, "htvbcrfX: {username: shop}")
	r.Get("/requests?status=503").Has(`{"total":0}`)
}

func TestKeptCredentialsMustBeFree(t *testing.T) {
	r := rig.Start(t, "")
	box := r.SandboxWith("name=frozen&label=mine", "")
	useEveryVendor(box)
	snapshot := box.Snapshot()
	rig.Contains(t, r.TryRestore("credentials=keep", snapshot).OK(409).At("detail"), box.ID())
	box.Control("DELETE", "", "").OK(204)
	r.TryRestore("credentials=keep", snapshot).OK(201).Has(`{"id":"` + box.ID() + `","label":"mine"}`)
	hasItAll(box)
	r.TryRestore("credentials=keep", r.Snapshot()).OK(409)
	r.Do("GET", "/_mockmail/v1/sandboxes", "").Has(`{"total":2}`)
}

func TestASnapshotCanReplaceASandboxsState(t *testing.T) {
	r := rig.Start(t, "faults: [{status: 503, skip: 99}]")
	useEveryVendor(r)
	box := r.SandboxWith("label=a+test", "")
	box.Send("gone@example.com")
	put := func(into *rig.Rig, snapshot string) rig.Reply {
		return r.Do("PUT", "/_mockmail/v1/sandboxes/"+into.ID()+"/snapshot",
			snapshot, "Content-Type", "application/zip")
	}
	put(box, "no zip").OK(400)
	box.Get("/messages").Lists("items", "to", "gone@example.com")
	put(box, r.Snapshot()).OK(200).Has(`{"label":"a test","seed":42,"counts":{"messages":3,"faults":1}}`)
	hasItAll(box)

	put(r, box.Snapshot()).OK(200).Has(`{"id":"default","credentials":{"surenotify":{"api_key":"test-key"}}}`)
	r.LinkStatus("jo@example.com").Has(`{"resultCode":1001}`)
	r.Control("POST", "/reset", "").OK(200).Has(`{"counts":{"messages":0,"faults":1}}`)
}

func TestAPendingCallbackIsSignedWithTheNewKey(t *testing.T) {
	r := rig.Start(t, "faults: [{callback: bad-signature, event: bounce}]")
	rec := r.Hooks(func(n int, _ rig.Reply) int { return map[bool]int{true: 500, false: 200}[n == 1] })
	id := r.Send(lateBounce)
	r.Advance("1s")
	copied := r.Restore("", r.Snapshot())
	copied.Advance("1m")
	sign := func(event string) string {
		mac := hmac.New(sha256.New, []byte(copied.Login.SurenotifyKey))
		mac.Write([]byte(id + event))
		return hex.EncodeToString(mac.Sum(nil))
	}
	rec.Saw("event", "delivery delivery bounce")
	rig.Equal(t, rec.Got()[1].Header.Get("X-Surenotify-Signature"), sign("delivery"))
	rig.Equal(t, rec.Got()[2].Header.Get("X-Surenotify-Signature")[1:], sign("bounce")[1:])
}

// withACallbackDue is a snapshot taken while a receiver had not answered yet.
func withACallbackDue(t *testing.T) (*rig.Rig, *rig.Receiver, string) {
	r, snapshot := rig.Start(t, ""), make(chan string, 1)
	rec := r.Hooks(func(n int, _ rig.Reply) int {
		if n == 1 {
			snapshot <- r.Snapshot()
		}
		return 200
	})
	r.Send(lateBounce)
	r.Advance("1s")
	return r, rec, <-snapshot
}

func TestARestoredSandboxSendsNothingUntilItIsUsed(t *testing.T) {
	r, rec, snapshot := withACallbackDue(t)
	for _, use := range []func(*rig.Rig){
		func(box *rig.Rig) { box.Advance("0s") },
		func(box *rig.Rig) { box.Validate("jo@example.com") },
	} {
		before, box := len(rec.Got()), r.Restore("", snapshot)
		rig.Contains(t, box.Control("GET", "/callbacks?state=delivered&wait=50ms", "").OK(408).At("explanation"),
			"holds back 1 callback")
		box.Get("").Has(`{"held":true}`)
		rig.Equal(t, len(rec.Got()), before)
		use(box)
		box.Get("/callbacks?state=delivered&wait=30s")
	}
}

func TestAHeldSandboxSendsNothingUntilItIsReleased(t *testing.T) {
	r, rec, snapshot := withACallbackDue(t)
	box := r.Restore("hold=true", snapshot)
	box.Validate("jo@example.com")
	box.Control("POST", "/clock/advance", `{"by":"1h"}`).OK(200).Has(`{"pending":2}`)
	box = r.Restore("", box.Snapshot()) // the hold is part of it
	box.Control("POST", "/callbacks/1/resend", "").OK(200).Has(`{"state":"pending"}`)
	rec.Saw("event", "delivery")
	rig.Lacks(t, box.Control("POST", "/callbacks/release", "").OK(200).Body, "pending")
	box.Get("/callbacks").Lists("items", "state", "delivered delivered delivered")
	rig.Lacks(t, box.Get("").Body, "held")
}

func TestAResetDoesNotReleaseAHeldSandbox(t *testing.T) {
	rec := rig.Listen(t, nil)
	r := rig.Start(t, rig.GateTo(rec))
	box := r.Restore("hold=true", r.Snapshot())
	box.Control("POST", "/reset", "").OK(200).Has(`{"held":true}`)
	box.Queue("jo@example.com")
	box.Control("POST", "/clock/advance", `{"by":"1m"}`).OK(200).Has(`{"pending":1}`)
	rig.Equal(t, len(rec.Got()), 0)
}

func TestARunningClockGoesOnFromWhereItStoodUnlessItIsHeld(t *testing.T) {
	r := rig.Start(t, "clock: {speed: 0.001}")
	snapshot := r.Snapshot()
	rig.Contains(t, r.Restore("", snapshot).Get("/clock").Has(`{"frozen":false,"speed":0.001}`).At("now"), "09:00:00")
	r.Restore("hold=true", snapshot).Get("/clock").Has(`{"frozen":true}`)
}

func TestLinksInAMailLeadToTheServerThatHasItNow(t *testing.T) {
	r := rig.Start(t, "")
	ids := []string{
		r.SendJSON(
			rig.SendBody(`"content":"<a href='https://example.com/a'>a</a>","recipients":[{"address":"a@b.example"}]`)),
		r.Queue("jo@example.com", `"customParameters":{"baseLinkUrl":"`+r.URL+`"}`),
	}
	copied := rig.Another(t, "").Restore("", r.Snapshot())
	for _, id := range ids {
		link := copied.Message(id).At("links.0")
		rig.Equal(t, strings.HasPrefix(link, copied.URL), true)
		copied.Do("GET", link, "").OK(302)
		copied.Message(id).Lists("timeline", "do", "deliver click")
	}
}

func TestASnapshotThatHoldsMoreThanTheServerKeepsIsRefusedWhole(t *testing.T) {
	r := rig.Start(t, "history: [{vendor: sp247, count: 5}]")
	small := rig.Another(t, "", func(o *mockmail.Options) { o.Limits.Messages = 4 })
	rig.Contains(t, small.TryRestore("", r.Snapshot()).OK(413).At("detail"), "more messages", "--max-messages")
	small.Do("GET", "/_mockmail/v1/sandboxes", "").Has(`{"total":1}`)
}

func TestAWrongRequestToRestoreSaysWhatIsWrong(t *testing.T) {
	r := rig.Start(t, "")
	snapshot := r.Snapshot()
	for query, cause := range map[string]string{
		"credentials=kep": `did you mean "keep"`, "name=outage": "takes no name", "only=x": `no sandbox "x"`,
		"hold=maybe": "true or false",
	} {
		rig.Contains(t, r.TryRestore(query, snapshot).OK(400).At("detail"), cause)
	}
	for query, body := range map[string]string{"": snapshot, "?hold=true": ""} {
		rig.Contains(t, r.Do("POST", "/_mockmail/v1/sandboxes"+query, body).OK(400).At("detail"), "application/zip")
	}
}

func TestACopyKeepsTheSeedOfTheCommandLineOverAReset(t *testing.T) {
	r := rig.Start(t, "", func(o *mockmail.Options) { o.Seed = new(int64(7)) })
	r.Restore("", r.Snapshot()).Control("POST", "/reset", "").OK(200).Has(`{"seed":7}`)
}

func TestACopyKnowsThatEverestsCacheHasOverflowed(t *testing.T) {
	r := rig.Start(t, "")
	var events []string
	for i := range 1001 {
		events = append(events, fmt.Sprintf(`{"event":"created","messageId":"m","to":"%d@example.com"}`, i))
	}
	r.Post(events...)
	copied := r.Restore("", r.Snapshot())
	copied.Post(`{"event":"delivered","messageId":"m","to":"1000@example.com"}`)
	copied.Get("/findings?code=over-limit").Has(`{"total":2}`)
}

func TestAMailForTheEndOfTimeCanBeShownAndSaved(t *testing.T) {
	r := rig.Start(t, "")
	ids := []string{
		r.Queue("a@example.com", `"startTime":"9999-12-31T23:59:59Z"`),
		r.Queue("stuck@mockmail.test", `"absoluteValidityTime":"9999-12-31T23:59:59-12:00"`),
	}
	copied := r.Restore("", r.Snapshot())
	for _, id := range ids {
		rig.Equal(t, copied.Message(id).Body,
			strings.ReplaceAll(r.Message(id).Body, `"test"`, `"`+copied.Login.LinkUser+`"`))
	}
}

func TestTheLongestLabelComesBackWhateverItsBytes(t *testing.T) {
	r := rig.Start(t, "")
	r.Restore("", r.SandboxWith("label="+strings.Repeat("%FF", 1024), "").Snapshot())
}
