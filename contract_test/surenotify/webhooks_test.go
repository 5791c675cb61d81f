package surenotify_test

import (
	"regexp"
	"strings"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func TestSurenotifyWebhookPayloads(t *testing.T) {
	r := rig.Start(t, rig.Everything)
	hooks, id := r.Hooks(nil), r.SendJSON(rig.BobsMail)
	r.Advance("1m")
	hooks.Saw("event", "delivery open click complaint bounce")
	mail := `"mail":{"id":"` + id + `","subject":"系統通知信","content":"","from":"豹小編 <bao@newsleopard.com>",` +
		`"to":"bob <bob@gmail.com>","variables":{"UUID":"1234-56-78-9012"}}`
	const headers = `"client_headers":"~\\{.+, User-Agent=Reader/1, .+\\}"`
	for i, want := range []string{
		`"event":"delivery","delivery":{"timestamp":"1767603602000"}`,
		`"event":"open","open":{"timestamp":"1767603603000",` + headers + `}`,
		`"event":"click","click":{"timestamp":"1767603604000","sort":"0",` +
			`"link_url":"https://example.com",` + headers + `}`,
		`"event":"complaint","complaint":{"timestamp":"1767603605000"}`,
		`"event":"bounce","bounce":{"timestamp":"1767603607000",` +
			`"code":"5.0.0","type":"1","reason":"system: user unknown"}`,
	} {
		rig.Equal(t, hooks.Got()[i].Is(200, "{"+mail+","+want+"}").Header.Get("Content-Type"), "application/json")
	}
}

func TestSurenotifyScriptedReadersHaveTheExamplesHeaders(t *testing.T) {
	r := rig.Start(t, "")
	hooks, id := r.Hooks(nil), r.Send("click@mockmail.test")
	r.Advance("1m")
	r.Step(id, `{"do":"open"}`).OK(200)
	hooks.Saw("event", "delivery open click open")
	for _, post := range hooks.Got()[1:] {
		headers := post.At(post.At("event") + ".client_headers")
		var names []string
		for _, match := range regexp.MustCompile(`(?:^\{|, )([\w-]+)=`).FindAllStringSubmatch(headers, -1) {
			names = append(names, match[1])
		}
		rig.Equal(t, strings.Join(names, " "), "Accept Accept-Encoding Accept-Language CloudFront-Forwarded-Proto "+
			"CloudFront-Is-Desktop-Viewer CloudFront-Is-Mobile-Viewer CloudFront-Is-SmartTV-Viewer "+
			"CloudFront-Is-Tablet-Viewer CloudFront-Viewer-Country Host Referer User-Agent Via X-Amz-Cf-Id "+
			"X-Amzn-Trace-Id X-Forwarded-For X-Forwarded-Port X-Forwarded-Proto")
		rig.Contains(t, headers, "Accept-Encoding=br, gzip, deflate, ", "(KHTML, like Gecko)", "Trace-Id=Root=1-")
	}
}

func TestSurenotifySignsWebhooks(t *testing.T) {
	r := rig.Start(t, rig.Everything)
	hooks, id := r.Hooks(nil), r.SendJSON(rig.BobsMail)
	r.Advance("1m")
	for i, event := range []string{"delivery", "open", "click", "complaint", "bounce"} {
		rig.Equal(t, hooks.Got()[i].Header.Get("x-surenotify-signature"), rig.Signature(id+event))
	}
}

func TestSurenotifyRetriesAnythingBut2xx(t *testing.T) {
	r := rig.Start(t, "")
	r.Hooks(func(n int, _ rig.Reply) int { return []int{302, 404, 500, 204}[min(n, 4)-1] })
	r.Send("a@example.com")
	r.Advance("1d")
	r.Get("/callbacks").Lists("items", "state", "delivered").Lists("items.0.attempts", "status", "302 404 500 204")
}

func TestSurenotifyDeliversBeforeEveryBounce(t *testing.T) {
	r := rig.Start(t, "")
	hooks := r.Hooks(nil)
	for _, local := range []string{"bounce", "full", "late-bounce"} {
		r.Send(local + "@mockmail.test")
		r.Advance("11s")
	}
	hooks.Saw("event", "delivery bounce delivery bounce delivery bounce")
	hooks.Saw("bounce.type", " 1  0  1")
	hooks.Saw("bounce.code", " 5.1.1  4.2.2  5.1.1")
}

func TestSurenotifyGivesUpAfterADay(t *testing.T) {
	r := rig.Start(t, "")
	hooks, id := r.Hooks(nil), r.Send("stuck@mockmail.test")
	r.Advance("23h59m59s")
	r.Events("id="+id).Lists("logs", "status", "accept retry")
	hooks.Saw("event", "")
	r.Advance("1s")
	hooks.Saw("event", "delivery bounce")
	hooks.Got()[1].Has(`{"bounce":{"type":"0","timestamp":"1767690000000"}}`)
}

func TestSurenotifyCallsOnlyRegisteredTypes(t *testing.T) {
	r := rig.Start(t, rig.Everything)
	for kind, event := range map[int]string{3: "delivery", 4: "open", 5: "click", 6: "bounce", 7: "complaint"} {
		rec := rig.Listen(t, nil)
		r.Hook(kind, rec.URL)
		defer rec.Saw("event", event)
	}
	r.SendJSON(rig.BobsMail)
	r.Advance("1m")
}

func TestSurenotifyWebhooksAreReplacedListedAndDeleted(t *testing.T) {
	r := rig.Start(t, "")
	for _, path := range []string{"/v1/webhooks", "/v1/webhook"} {
		r.Control("POST", "/reset", "").OK(200)
		r.Surenotify("GET", path, "").Is(200, `[]`)
		r.Surenotify("POST", path, `{"type":6,"url":"http://127.0.0.1/first"}`).Is(200, `{"success":true}`)
		r.Advance("1m")
		r.Hook(6, "http://127.0.0.1/second")
		r.Hook(3, "http://127.0.0.1/third")
		r.Surenotify("GET", path, "").Is(200, `[
			{"type":3,"domain":"default","url":"http://127.0.0.1/third","createDate":"2026-01-05T09:01:00Z"},
			{"type":6,"domain":"default","url":"http://127.0.0.1/second","createDate":"2026-01-05T09:00:00Z"}]`)
		r.Surenotify("DELETE", path, `{"type":3}`).Is(200, `{"success":true}`)
		r.Surenotify("DELETE", path, `{"type":3}`).Is(500, `{"success":false}`)
		r.Surenotify("DELETE", path, "").Is(500, `{"success":false}`)
		r.Surenotify("GET", path, "").Lists("", "type", "6")
	}
}

func TestSurenotifyRefusesBadWebhooks(t *testing.T) {
	r := rig.Start(t, "")
	for _, kind := range []string{"2", "8", `"3"`, "3.5", "null"} {
		r.Surenotify("POST", "/v1/webhooks", `{"type":`+kind+`,"url":"http://127.0.0.1/"}`).
			Is(400, `{"success":false,"messages":["Invalid: type is not a valid value."]}`)
	}
	for _, url := range []string{`""`, `"ftp://127.0.0.1/"`, `"/path"`, "7"} {
		r.Surenotify("POST", "/v1/webhooks", `{"type":3,"url":`+url+`}`).
			Is(400, `{"success":false,"messages":["Invalid: url is not a valid value."]}`)
	}
}

func TestSurenotifyScenarioPresetsWebhooksAndOverridesABounce(t *testing.T) {
	rec := rig.Listen(t, nil)
	r := rig.Start(t, `
vendors: {surenotify: {webhooks: {bounce: "`+rec.URL+`"}}}
mailboxes: [{match: a@example.com, timeline: [{do: bounce, vendors: {surenotify: {code: 5.9.9, text: Own words}}}]}]`)
	r.Send("a@example.com")
	r.Advance("0s")
	rec.Got()[0].Has(`{"bounce":{"code":"5.9.9","reason":"Own words"}}`)
	r.Events("status=bounce").Has(`{"logs":[{"rawEvent":{"code":"5.9.9","reason":"Own words"}}]}`)
	r.Surenotify("DELETE", "/v1/webhook", `{"type":6}`).OK(200)
	r.Surenotify("GET", "/v1/webhook", "").Is(200, `[]`)
}

func TestSurenotifyOtherReadings(t *testing.T) {
	r := rig.Start(t, "", rig.Shipped("other-readings"))
	rec := rig.Listen(t, nil)
	r.Hook(3, rec.URL)
	r.Surenotify("GET", "/v1/webhook", "").
		Is(200, `{"type":3,"domain":"default","url":"`+rec.URL+`","createDate":"2026-01-05T09:00:00Z"}`)
	r.Surenotify("POST", "/v1/domains/example.com", "").Has(`[{"valid":false},{"valid":false}]`)
	r.Surenotify("POST", "/v1/messages", rig.SendTo("a@example.com")).
		Has(`{"success":[],"failure":{"a@example.com":"Invalid: sender domain unverified"}}`)
	r.Surenotify("PUT", "/v1/domains/example.com", "").Has(`[{"valid":true},{"valid":true}]`)
	id := r.Send("a@example.com")
	rig.Contains(t, id, "20260105090000-0-")
	r.Advance("1s")
	rig.Equal(t, rec.Got()[0].Header.Get("x-surenotify-signature"), rig.Signature(id+"3"))
}
