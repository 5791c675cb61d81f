package contract_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestOneAdvanceTakesALateBounceThroughAllThreeSenders(t *testing.T) {
	gate := listen(t, nil)
	r := start(t, gateTo(gate))
	hooks := r.hooks(nil)
	r.send("late-bounce@mockmail.test")
	r.queue("late-bounce@mockmail.test")
	r.mail("late-bounce@mockmail.test")
	r.advance("1m")
	hooks.saw("event", "delivery bounce")
	gate.saw("resultCode", "1001 1511")
	r.jlist("").lists("", "status", "D")
	r.get("/messages?state=bounced").lists("items", "vendor", "eevid sp247 surenotify")
}

func TestARunningClockNeedsNoAdvance(t *testing.T) {
	r := start(t, "clock: {speed: 1000}")
	hooks := r.hooks(nil)
	r.send("late-bounce@mockmail.test")
	r.get("/callbacks?state=delivered&min=2&wait=30s")
	hooks.saw("event", "delivery bounce")
}

func TestReplacingAScenarioKeepsTheClockUnlessItsStartIsNew(t *testing.T) {
	r := start(t, "")
	r.advance("2d")
	r.control("PUT", "/scenario", baseScenario).has(`{"clock":{"now":"2026-01-07T09:00:00Z"}}`)
	r.control("PUT", "/scenario", "clock: {start: 2020-01-01}").has(`{"clock":{"now":"2020-01-01T00:00:00Z","frozen":true}}`)
}

func TestClockIsSetFrozenAndAdvanced(t *testing.T) {
	r := start(t, "")
	r.get("/clock").is(200, `{"now":"2026-01-05T09:00:00Z","frozen":true,"speed":1}`)
	r.control("PUT", "/clock", `{"now":"2020-01-01T01:00:00+01:00"}`).is(200, `{"now":"2020-01-01T00:00:00Z","frozen":true,"speed":1}`)
	id := r.send("greylist@mockmail.test")
	r.control("PUT", "/clock", r.get("/clock").has(`{"next":"2020-01-01T00:00:01Z"}`).body).ok(200)
	r.control("POST", "/clock/advance", `{"to_next":true}`).has(`{"now":"2020-01-01T00:00:01Z","next":"2020-01-01T00:05:01Z"}`)
	r.control("PUT", "/clock", `{"now":"2020-01-02T00:00:00Z"}`).ok(200)
	r.message(id).lists("timeline", "at", "2020-01-01T00:00:01Z 2020-01-01T00:05:01Z")
	r.control("PUT", "/clock", `{"now":"2020-01-01T00:00:00Z"}`).ok(409)
	r.control("POST", "/clock/advance", `{"by":"1d12h"}`).has(`{"now":"2020-01-03T12:00:00Z"}`)
	for _, body := range []string{"", `{"by":"-1s"}`, `{"by":5}`, `{"bye":"1s"}`, `{"by":"99999d"}`} {
		r.control("POST", "/clock/advance", body).ok(400)
	}
	r.control("PUT", "/clock", `{"speed":0}`).ok(400)
	r.control("PUT", "/clock", `{"speed":60}`).has(`{"frozen":false,"speed":60}`)
	r.control("PUT", "/clock", `{"frozen":true,"now":"2199-12-31T00:00:00Z"}`).ok(200)
	r.control("POST", "/clock/advance", `{"by":"2d"}`).ok(400)
}

func TestMailboxesMatchInOrderInAnyCaseAndWithoutTags(t *testing.T) {
	r := start(t, `mailboxes:
  - {match: vip@slow.example, like: open}
  - {match: "*@SLOW.example", timeline: [{after: 30s, do: defer}, {after: 1d, do: deliver}]}
  - {match: ignored@slow.example, like: bounce}
  - {match: "a?@example.com", name: mine, like: full}
  - {match: b@example.com, validity: verified}
  - {match: b@example.com, like: mine}
  - {match: bounce@mockmail.test, validity: verified}`)
	for to, want := range map[string]string{
		"VIP+x@slow.example": "deliver open", "ignored@slow.example": "defer expire", "ab@example.com": "bounce", "abc@example.com": "deliver",
		"b@example.com": "bounce", "Bounce+1@Mockmail.Test": "bounce", "bounce@example.com": "deliver",
	} {
		r.message(r.send(to)).lists("due", "do", want)
	}
}

func TestStepsHappenOnDemand(t *testing.T) {
	r := start(t, "")
	hooks, id := r.hooks(nil), r.send("complaint@mockmail.test")
	r.step(id, `{"do":"open"}`).ok(409).has(`{"detail":"~.*deliver must come first"}`)
	r.step(id, `{"do":"deliver"}`).ok(200).lists("timeline", "vendor_word", "delivery").lists("due", "do", "complain")
	r.step(id, `{"do":"click","link":1}`).ok(409)
	r.step(id, `{"do":"opn"}`).ok(400).has(`{"detail":"~.*did you mean \"open\".*"}`)
	r.step(id, `{"do":"open","after":"1s"}`).ok(400)
	r.step("none", `{"do":"open"}`).ok(404)
	r.step(id, `{"do":"click"}`).ok(200)
	hooks.saw("event", "delivery click")
	r.step(id, `{"do":"bounce","code":452}`).has(`{"state":"bounced","due":[]}`)
	r.advance("1h")
	hooks.saw("event", "delivery click bounce")
}

func TestHistoryFillsAccountsQuietly(t *testing.T) {
	rec := listen(t, nil)
	const history = "history: [{vendor: surenotify, count: 100, over: 5d}, {vendor: sp247, count: 100}, {vendor: eevid, account: other@example.com, count: 100}]\n"
	r := start(t, `vendors: {surenotify: {webhooks: {delivery: "`+rec.URL+`"}}}`+"\n"+history)
	all := r.get("/messages?limit=1000").has(`{"total":300}`)
	for i, to := range all.each("items", "to") {
		if _, domain, _ := strings.Cut(to, "@"); !slices.Contains([]string{"example.com", "example.net", "example.org", "mockmail.test"}, domain) {
			t.Fatalf("message %d goes to %s", i, to)
		}
	}
	r.get("/messages?state=queued").has(`{"total":0}`)
	contains(t, strings.Join(all.each("items", "state"), " "), "bounced", "delivered")
	for _, vendor := range []string{"surenotify", "sp247", "eevid"} {
		contains(t, readMail(t, r.source(r.get("/messages?vendor="+vendor).at("items.0.id"))).leaves[0], "Hello ")
	}
	r.linkStatus("history-100").ok(200)
	contains(t, r.message(r.get("/messages?vendor=surenotify").at("items.0.id")).at("links.0"), r.URL)
	r.jlist("/full").is(200, `[]`)
	r.advance("3d")
	rec.saw("event", "")
	equal(t, another(t, history).get("/messages?limit=1000").body, all.body)

	id := r.send("new@example.com")
	r.control("PUT", "/scenario", history+"seed: 1").ok(200).has(`{"counts":{"messages":301}}`)
	r.control("PUT", "/scenario", "history: [{vendor: sp247, count: 105}]").ok(200)
	r.get("/messages?limit=1").has(fmt.Sprintf(`{"total":306,"items":[{"id":%q}]}`, id))
}

func TestTheSameSeedGivesTheSameBytes(t *testing.T) {
	t.Parallel()
	play := func(seed string) (transcript []string) {
		gate := listen(t, nil)
		r := another(t, "seed: "+seed+"\nfaults: [{vendor: qas, probability: 0.5, status: 503}]\n"+gateTo(gate))
		hooks := r.hooks(nil)
		transcript = append(transcript, r.surenotify("POST", "/v1/messages", sendTo("click@mockmail.test")).body,
			r.linkSend(linkItem("reply@mockmail.test", "r", `"customParameters":{"bounceGateIds":"htvbcrfX"}`)).body)
		r.mail("late-bounce@mockmail.test")
		r.advance("1m")
		for range 20 {
			transcript = append(transcript, r.validate("a@example.com").body)
		}
		for _, post := range append(hooks.got(), gate.got()...) {
			transcript = append(transcript, post.body, post.header.Get("x-surenotify-signature"))
		}
		return append(transcript, r.events("").body, r.jlist("").body, r.linkStatus("r").body, r.get("/messages").body)
	}
	first := play("0")
	equal(t, play("0"), first)
	equal(t, play("1")[0] == first[0], false)
}
