package engine_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func TestOneAdvanceTakesALateBounceThroughAllThreeSenders(t *testing.T) {
	gate := rig.Listen(t, nil)
	r := rig.Start(t, rig.GateTo(gate))
	hooks := r.Hooks(nil)
	r.Send("late-bounce@mockmail.test")
	r.Queue("late-bounce@mockmail.test")
	r.Mail("late-bounce@mockmail.test")
	r.Advance("1m")
	hooks.Saw("event", "delivery bounce")
	gate.Saw("resultCode", "1001 1511")
	r.JList("").Lists("", "status", "D")
	r.Get("/messages?state=bounced").Lists("items", "vendor", "eevid sp247 surenotify")
}

func TestARunningClockNeedsNoAdvance(t *testing.T) {
	r := rig.Start(t, "clock: {speed: 100000}\n"+
		"mailboxes: [{match: '*', timeline: [{do: deliver}, {after: 1h, do: bounce}]}]")
	hooks := r.Hooks(nil)
	r.Send("a@example.com")
	r.Get("/callbacks?state=delivered&min=2&wait=30s")
	hooks.Saw("event", "delivery bounce")
}

func TestReplacingAScenarioKeepsTheClockUnlessItsStartIsNew(t *testing.T) {
	r := rig.Start(t, "")
	r.Advance("2d")
	r.Control("PUT", "/scenario", rig.BaseScenario).Has(`{"clock":{"now":"2026-01-07T09:00:00Z"}}`)
	r.Control("PUT", "/scenario", "clock: {start: 2020-01-01}").
		Has(`{"clock":{"now":"2020-01-01T00:00:00Z","frozen":true}}`)
}

func TestClockIsSetFrozenAndAdvanced(t *testing.T) {
	r := rig.Start(t, "")
	r.Get("/clock").Is(200, `{"now":"2026-01-05T09:00:00Z","frozen":true,"speed":1}`)
	r.Control("PUT", "/clock", `{"now":"2020-01-01T01:00:00+01:00"}`).
		Is(200, `{"now":"2020-01-01T00:00:00Z","frozen":true,"speed":1}`)
	id := r.Send("greylist@mockmail.test")
	r.Control("PUT", "/clock", r.Get("/clock").Has(`{"next":"2020-01-01T00:00:01Z"}`).Body).OK(200)
	r.Control("POST", "/clock/advance", `{"to_next":true}`).
		Has(`{"now":"2020-01-01T00:00:01Z","next":"2020-01-01T00:05:01Z"}`)
	r.Control("PUT", "/clock", `{"now":"2020-01-02T00:00:00Z"}`).OK(200)
	r.Message(id).Lists("timeline", "at", "2020-01-01T00:00:01Z 2020-01-01T00:05:01Z")
	r.Control("PUT", "/clock", `{"now":"2020-01-01T00:00:00Z"}`).OK(409)
	r.Control("POST", "/clock/advance", `{"by":"1d12h"}`).Has(`{"now":"2020-01-03T12:00:00Z"}`)
	for _, body := range []string{"", `{"by":"-1s"}`, `{"by":5}`, `{"bye":"1s"}`, `{"by":"99999d"}`} {
		r.Control("POST", "/clock/advance", body).OK(400)
	}
	r.Control("PUT", "/clock", `{"speed":0}`).OK(400)
	r.Control("PUT", "/clock", `{"speed":60}`).Has(`{"frozen":false,"speed":60}`)
	r.Control("PUT", "/clock", `{"frozen":true,"now":"2199-12-31T00:00:00Z"}`).OK(200)
	r.Control("POST", "/clock/advance", `{"by":"2d"}`).OK(400)
}

func TestMailboxesMatchInOrderInAnyCaseAndWithoutTags(t *testing.T) {
	r := rig.Start(t, `mailboxes:
  - {match: vip@slow.example, like: open}
  - {match: "*@SLOW.example", timeline: [{after: 30s, do: defer}, {after: 1d, do: deliver}]}
  - {match: ignored@slow.example, like: bounce}
  - {match: "a?@example.com", name: mine, like: full}
  - {match: b@example.com, validity: verified}
  - {match: b@example.com, like: mine}
  - {match: bounce@mockmail.test, validity: verified}`)
	for to, want := range map[string]string{
		"VIP+x@slow.example": "deliver open", "ignored@slow.example": "defer expire",
		"ab@example.com": "bounce", "abc@example.com": "deliver",
		"b@example.com": "bounce", "Bounce+1@Mockmail.Test": "bounce", "bounce@example.com": "deliver",
	} {
		r.Message(r.Send(to)).Lists("due", "do", want)
	}
}

func TestStepsHappenOnDemand(t *testing.T) {
	r := rig.Start(t, "")
	hooks, id := r.Hooks(nil), r.Send("complaint@mockmail.test")
	r.Step(id, `{"do":"open"}`).OK(409).Has(`{"detail":"~.*deliver must come first"}`)
	r.Step(id, `{"do":"deliver"}`).OK(200).Lists("timeline", "vendor_word", "delivery").Lists("due", "do", "complain")
	r.Step(id, `{"do":"click","link":1}`).OK(409)
	r.Step(id, `{"do":"opn"}`).OK(400).Has(`{"detail":"~.*did you mean \"open\".*"}`)
	r.Step(id, `{"do":"open","after":"1s"}`).OK(400)
	r.Step("none", `{"do":"open"}`).OK(404)
	r.Step(id, `{"do":"click"}`).OK(200)
	hooks.Saw("event", "delivery click")
	r.Step(id, `{"do":"bounce","code":452}`).Has(`{"state":"bounced","due":[]}`)
	r.Advance("1h")
	hooks.Saw("event", "delivery click bounce")
}

func TestHistoryFillsAccountsQuietly(t *testing.T) {
	rec := rig.Listen(t, nil)
	const history = "history: [{vendor: surenotify, count: 100, over: 5d}, " +
		"{vendor: sp247, count: 100}, {vendor: eevid, account: other@example.com, count: 100}]\n"
	r := rig.Start(t, `vendors: {surenotify: {webhooks: {delivery: "`+rec.URL+`"}}}`+"\n"+history)
	all := r.Get("/messages?limit=1000").Has(`{"total":300}`)
	for i, to := range all.Each("items", "to") {
		if _, domain, _ := strings.Cut(to,
			"@"); !slices.Contains([]string{"example.com", "example.net", "example.org", "mockmail.test"}, domain) {
			t.Fatalf("message %d goes to %s", i, to)
		}
	}
	r.Get("/messages?state=queued").Has(`{"total":0}`)
	rig.Contains(t, strings.Join(all.Each("items", "state"), " "), "bounced", "delivered")
	for _, vendor := range []string{"surenotify", "sp247", "eevid"} {
		rig.Contains(t,
			rig.ReadMail(t, r.Source(r.Get("/messages?vendor="+vendor).At("items.0.id"))).Leaves[0], "Hello ")
	}
	r.LinkStatus("history-100").OK(200)
	rig.Contains(t, r.Message(r.Get("/messages?vendor=surenotify").At("items.0.id")).At("links.0"), r.URL)
	r.JList("/full").Is(200, `[]`)
	r.Advance("3d")
	rec.Saw("event", "")
	rig.Equal(t, rig.Another(t, history).Get("/messages?limit=1000").Body, all.Body)

	id := r.Send("new@example.com")
	r.Control("PUT", "/scenario", history+"seed: 1").OK(200).Has(`{"counts":{"messages":301}}`)
	r.Control("PUT", "/scenario", "history: [{vendor: sp247, count: 105}]").OK(200)
	r.Get("/messages?limit=1").Has(fmt.Sprintf(`{"total":306,"items":[{"id":%q}]}`, id))
}

func TestTheSameSeedGivesTheSameBytes(t *testing.T) {
	t.Parallel()
	play := func(seed string) (transcript []string) {
		gate := rig.Listen(t, nil)
		r := rig.Another(t, "seed: "+seed+"\nfaults: [{vendor: qas, probability: 0.5, status: 503}]\n"+rig.GateTo(gate))
		hooks := r.Hooks(nil)
		transcript = append(transcript, r.Surenotify("POST", "/v1/messages", rig.SendTo("click@mockmail.test")).Body,
			r.LinkSend(rig.LinkItem("reply@mockmail.test", "r", `"customParameters":{"bounceGateIds":"htvbcrfX"}`)).
				Body)
		r.Mail("late-bounce@mockmail.test")
		r.Advance("1m")
		for range 20 {
			transcript = append(transcript, r.Validate("a@example.com").Body)
		}
		for _, post := range append(hooks.Got(), gate.Got()...) {
			transcript = append(transcript, post.Body, post.Header.Get("x-surenotify-signature"))
		}
		return append(transcript, r.Events("").Body, r.JList("").Body, r.LinkStatus("r").Body, r.Get("/messages").Body)
	}
	first := play("0")
	rig.Equal(t, play("0"), first)
	rig.Equal(t, play("1")[0] == first[0], false)
}
