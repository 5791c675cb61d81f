package contract_test

import (
	"net/url"
	"strings"
	"sync"
	"testing"

	"github.com/prometheus/common/expfmt"
	"github.com/prometheus/common/model"
)

func TestListsFilterAndPageNewestFirst(t *testing.T) {
	r := start(t, "")
	r.send("a+1@example.com")
	r.send("bounce@mockmail.test")
	r.queue("b@example.com")
	r.advance("1s")
	r.get("/messages?limit=1").is(200, `{"total":3,"dropped":0,"items":[{"id":"~.+","vendor":"sp247","account":"test","from":"noreply@example.com",
		"to":"b@example.com","subject":"This is my test mail","state":"delivered","at":"2026-01-05T09:00:00Z","ref":"b@example.com"}]}`)
	for query, want := range map[string]string{
		"vendor=surenotify": "bounce@mockmail.test a+1@example.com", "state=bounced": "bounce@mockmail.test", "subject=TEST+mail": "b@example.com",
		"to=B@example.com": "b@example.com", "to=a+1@example.com": "a+1@example.com", "to=*@example.com&offset=1": "a+1@example.com",
		"q=noreply": "b@example.com", "to=b@example.com&vendor=qas": "",
	} {
		r.get("/messages?"+query).lists("items", "to", want)
	}
	for _, query := range []string{"vendor=link", "state=bounce", "recipient=a", "limit=-1", "wait=soon", "wait=1h"} {
		got := r.control("GET", "/messages?"+query, "").ok(400).has(`{"type":"about:blank","title":"Bad Request","status":400}`)
		equal(t, got.header.Get("Content-Type"), "application/problem+json")
	}
}

func TestEveryListWaits(t *testing.T) {
	r := start(t, "")
	lists := []string{"messages", "requests", "callbacks", "findings", "faults", "everest/events", "everest/timelines", "everest/discards", "qas/files"}
	var waiting sync.WaitGroup
	for _, list := range lists {
		r.control("GET", "/"+list+"?wait=0s", "").ok(408).has(`{"total":0}`)
		waiting.Go(func() { r.get("/" + list + "?min=1&wait=1m") })
	}
	waiting.Go(func() { r.do("GET", "/_mockmail/v1/sandboxes?min=2&wait=1m", "").ok(200) })
	r.control("POST", "/reset", "").ok(200)
	r.queue("a@example.com")
	r.post(`{"event":"read"}`, `{}`)
	r.addFault("{vendor: qas, status: 500}")
	r.roundTrip(smallCSV)
	r.sandbox("")
	waiting.Wait()
}

func TestAWaitThatRunsOutShowsTheNearestMisses(t *testing.T) {
	r := start(t, "")
	r.send("alice@example.com")
	r.send("zed@example.org")
	r.queue("zed@example.net")
	r.control("GET", "/messages?to=alise@example.com&vendor=surenotify&wait=1ms", "").ok(408).has(`{"total":0,"nearest":[
		{"differs":["to"],"item":{"to":"alice@example.com"}},{"differs":["to"]},{"differs":["vendor","to"]}]}`)
}

func TestAMessageIDWithASlashNeedsNoEscaping(t *testing.T) {
	r := start(t, "")
	for _, id := range r.linkSend(repeat(30, linkItem("a@example.com", "r"))).each("", "messageId") {
		if strings.Contains(id, "/") {
			r.get("/messages/" + id).has(`{"id":"` + id + `"}`)
			contains(t, r.get("/messages/"+id+"/raw").body, id)
			r.get("/requests?message_id=" + url.QueryEscape(id)).has(`{"total":1}`)
			return
		}
	}
	t.Fatal("no id has a slash")
}

func TestTheJournalKeepsRequestsWithTheirReplies(t *testing.T) {
	r := start(t, "")
	r.do("POST", "/v1/messages?x=[1]", `{"it's":"@"}`, "x-api-key", "test-key", "Host", "mail.surenotifyapi.com").ok(400)
	got := r.get("/requests/1").has(`{"protocol":"http","vendor":"surenotify","operation":"send","method":"POST","path":"/v1/messages?x=[1]",
		"headers":{"X-Api-Key":"test-key"},"body":"{\"it's\":\"@\"}","status":400,"reply":"{\"errors\":\"subject is required\"}",
		"findings":[{"code":"unknown-field"},{"code":"bad-request","request_id":1}]}`)
	contains(t, got.at("curl"), "curl --globoff '"+r.URL+"/v1/messages?x=[1]'", "-H 'Host: mail.surenotifyapi.com'", `--data-raw '{"it'\''s":"@"}'`)
	r.do("GET", "/nowhere", "").ok(404)
	r.get("/requests").lists("items", "path", "/nowhere /v1/messages?x=[1]")
}

func TestAPreviewIsInertAndRecordsNoOpen(t *testing.T) {
	r := start(t, "")
	id := r.sendJSON(`{"subject":"s","fromAddress":"a@example.com","recipients":[{"address":"b@example.com"}],"content":` + quote(
		`<meta http-equiv=refresh content="0;url=http://remote.example"><style>@import "http://remote.example"; p{background:url(http://remote.example)}</style>`+
			`<script>alert(1)</script><p onclick="alert(1)">Hello<img src="http://remote.example/a.png"></p>`) + `}`)
	r.advance("1s")
	page := r.get("/messages/" + id + "/preview")
	contains(t, page.header.Get("Content-Security-Policy")+page.body, "default-src 'none'", "sandbox", "Hello")
	lacks(t, page.body, "remote.example", "alert", "_mockmail/track")
	r.message(id).lists("timeline", "do", "deliver")
}

func TestSamplesWorkForEveryVendor(t *testing.T) {
	r := start(t, "")
	box := r.sandbox("")
	for _, vendor := range vendorNames {
		contains(t, "200 250", box.control("POST", "/samples", `{"vendor":"`+vendor+`"}`).ok(200).at("status"))
	}
	box.get("/requests").lists("items", "vendor", "everest qas eevid sp247 surenotify")
	box.noFindings()
}

func TestTheServerDescribesItself(t *testing.T) {
	r := start(t, "")
	r.do("GET", "/_mockmail/health", "").is(200, `{"status":"ok","version":"~.+"}`)
	r.do("GET", "/_mockmail/v1/server", "").has(`{"addresses":{"http":"`+r.URL+`","smtp":"`+r.SMTPAddr+`"}}`).lists("vendors", "name", strings.Join(vendorNames, " "))
	equal(t, r.do("GET", "/", "").ok(302).header.Get("Location"), "/_mockmail/")
	contains(t, r.do("GET", "/_mockmail/", "").ok(200).header.Get("Content-Security-Policy"), "default-src 'none'")
	r.do("GET", "/_mockmail/v1/nothing", "").ok(404)
	equal(t, r.control("POST", "/clock", "").ok(405).header.Get("Allow"), "GET, PUT")

	r.queue("bounce@mockmail.test")
	r.advance("1s")
	metrics, parser := r.do("GET", "/_mockmail/metrics", "").ok(200).body, expfmt.NewTextParser(model.LegacyValidation)
	equal(t, len(must(parser.TextToMetricFamilies(strings.NewReader(metrics)))), 10)
	contains(t, metrics,
		`mockmail_request_duration_seconds_bucket{vendor="sp247",le="30"} 1`,
		`mockmail_request_duration_seconds_count{vendor="sp247"} 1`,
		`mockmail_requests_total{operation="send",protocol="http",status="200",vendor="sp247"} 1`,
		`mockmail_steps_total{step="bounce",vendor="sp247"} 1`, `mockmail_callbacks_total{state="recorded",vendor="sp247"} 1`, "mockmail_messages 1")
}
