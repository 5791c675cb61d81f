package contract_test

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"testing"
)

// hooks registers one receiver for all five events.
func (r *rig) hooks(answer func(int, reply) int) *receiver {
	r.t.Helper()
	rec := listen(r.t, answer)
	for kind := 3; kind <= 7; kind++ {
		r.hook(kind, rec.URL)
	}
	return rec
}

func (r *rig) hook(kind int, url string) {
	r.t.Helper()
	r.surenotify("POST", "/v1/webhooks", fmt.Sprintf(`{"type":%d,"url":%q}`, kind, url)).is(200, `{"success":true}`)
}

func signature(text string) string {
	mac := hmac.New(sha256.New, []byte("test-key"))
	mac.Write([]byte(text))
	return hex.EncodeToString(mac.Sum(nil))
}

const everything = `
mailboxes:
  - match: bob@gmail.com
    timeline:
      - {after: 1s, do: defer}
      - {after: 1s, do: deliver}
      - {after: 1s, do: open, user_agent: Reader/1}
      - {after: 1s, do: click, user_agent: Reader/1}
      - {after: 1s, do: complain}
      - {after: 1s, do: unsubscribe}
      - {after: 1s, do: bounce, code: 550, status: 5.0.0, reason: "system: user unknown"}
`

func TestSurenotifyWebhookPayloads(t *testing.T) {
	r := start(t, everything)
	hooks, id := r.hooks(nil), r.sendJSON(bobsMail)
	r.advance("1m")
	hooks.saw("event", "delivery open click complaint bounce")
	mail := `"mail":{"id":"` + id + `","subject":"系統通知信","content":"","from":"豹小編 <bao@newsleopard.com>","to":"bob <bob@gmail.com>","variables":{"UUID":"1234-56-78-9012"}}`
	for i, want := range []string{
		`"event":"delivery","delivery":{"timestamp":"1767603602000"}`,
		`"event":"open","open":{"timestamp":"1767603603000","client_headers":"{User-Agent=Reader/1}"}`,
		`"event":"click","click":{"timestamp":"1767603604000","sort":"0","link_url":"https://example.com","client_headers":"{User-Agent=Reader/1}"}`,
		`"event":"complaint","complaint":{"timestamp":"1767603605000"}`,
		`"event":"bounce","bounce":{"timestamp":"1767603607000","code":"5.0.0","type":"1","reason":"system: user unknown"}`,
	} {
		equal(t, hooks.got()[i].is(200, "{"+mail+","+want+"}").header.Get("Content-Type"), "application/json")
	}
}

func TestSurenotifySignsWebhooks(t *testing.T) {
	r := start(t, "")
	hooks, id := r.hooks(nil), r.send("a@example.com")
	r.advance("1s")
	equal(t, hooks.got()[0].header.Get("x-surenotify-signature"), signature(id+"delivery"))
}

func TestSurenotifyDeliversBeforeEveryBounce(t *testing.T) {
	r := start(t, "")
	hooks := r.hooks(nil)
	for _, local := range []string{"bounce", "full", "late-bounce"} {
		r.send(local + "@mockmail.test")
		r.advance("11s")
	}
	hooks.saw("event", "delivery bounce delivery bounce delivery bounce")
	hooks.saw("bounce.type", " 1  0  1")
	hooks.saw("bounce.code", " 5.1.1  4.2.2  5.1.1")
}

func TestSurenotifyGivesUpAfterADay(t *testing.T) {
	r := start(t, "")
	hooks, id := r.hooks(nil), r.send("stuck@mockmail.test")
	r.advance("23h59m59s")
	r.events("id="+id).lists("logs", "status", "accept retry")
	hooks.saw("event", "")
	r.advance("1s")
	hooks.saw("event", "delivery bounce")
	hooks.got()[1].has(`{"bounce":{"type":"0","timestamp":"1767690000000"}}`)
}

func TestSurenotifyCallsOnlyRegisteredTypes(t *testing.T) {
	r := start(t, everything)
	for kind, event := range map[int]string{3: "delivery", 4: "open", 5: "click", 6: "bounce", 7: "complaint"} {
		rec := listen(t, nil)
		r.hook(kind, rec.URL)
		defer rec.saw("event", event)
	}
	r.sendJSON(bobsMail)
	r.advance("1m")
}

func TestSurenotifyWebhooksAreReplacedListedAndDeleted(t *testing.T) {
	r := start(t, "")
	for _, path := range []string{"/v1/webhooks", "/v1/webhook"} {
		r.control("POST", "/reset", "").ok(200)
		r.surenotify("GET", path, "").is(200, `[]`)
		r.surenotify("POST", path, `{"type":6,"url":"http://127.0.0.1/first"}`).is(200, `{"success":true}`)
		r.advance("1m")
		r.hook(6, "http://127.0.0.1/second")
		r.hook(3, "http://127.0.0.1/third")
		r.surenotify("GET", path, "").is(200, `[
			{"type":3,"domain":"default","url":"http://127.0.0.1/third","createDate":"2026-01-05T09:01:00Z"},
			{"type":6,"domain":"default","url":"http://127.0.0.1/second","createDate":"2026-01-05T09:00:00Z"}]`)
		r.surenotify("DELETE", path, `{"type":3}`).is(200, `{"success":true}`)
		r.surenotify("DELETE", path, `{"type":3}`).is(500, `{"success":false}`)
		r.surenotify("DELETE", path, "").is(500, `{"success":false}`)
		r.surenotify("GET", path, "").lists("", "type", "6")
	}
}

func TestSurenotifyRefusesBadWebhooks(t *testing.T) {
	r := start(t, "")
	for _, kind := range []string{"2", "8", `"3"`, "3.5", "null"} {
		r.surenotify("POST", "/v1/webhooks", `{"type":`+kind+`,"url":"http://127.0.0.1/"}`).
			is(400, `{"success":false,"messages":["Invalid: type is not a valid value."]}`)
	}
	for _, url := range []string{`""`, `"ftp://127.0.0.1/"`, `"/path"`, "7"} {
		r.surenotify("POST", "/v1/webhooks", `{"type":3,"url":`+url+`}`).is(400, `{"success":false,"messages":["Invalid: url is not a valid value."]}`)
	}
}

func TestSurenotifyScenarioPresetsWebhooksAndOverridesABounce(t *testing.T) {
	rec := listen(t, nil)
	r := start(t, `
vendors: {surenotify: {webhooks: {bounce: "`+rec.URL+`"}}}
mailboxes: [{match: a@example.com, timeline: [{do: bounce, vendors: {surenotify: {code: 5.9.9, text: Own words}}}]}]`)
	r.send("a@example.com")
	r.advance("0s")
	rec.got()[0].has(`{"bounce":{"code":"5.9.9","reason":"Own words"}}`)
	r.surenotify("DELETE", "/v1/webhook", `{"type":6}`).ok(200)
	r.surenotify("GET", "/v1/webhook", "").is(200, `[]`)
}

func TestSurenotifyOtherReadings(t *testing.T) {
	r := start(t, "", shipped("other-readings"))
	rec := listen(t, nil)
	r.hook(3, rec.URL)
	r.surenotify("GET", "/v1/webhook", "").is(200, `{"type":3,"domain":"default","url":"`+rec.URL+`","createDate":"2026-01-05T09:00:00Z"}`)
	r.surenotify("POST", "/v1/domains/example.com", "").has(`[{"valid":false},{"valid":false}]`)
	r.surenotify("POST", "/v1/messages", sendTo("a@example.com")).has(`{"success":[],"failure":{"a@example.com":"Invalid: sender domain unverified"}}`)
	r.surenotify("PUT", "/v1/domains/example.com", "").has(`[{"valid":true},{"valid":true}]`)
	id := r.send("a@example.com")
	r.advance("1s")
	equal(t, rec.got()[0].header.Get("x-surenotify-signature"), signature(id+"3"))
}
