package front_test

import (
	"net/url"
	"strings"
	"sync"
	"testing"

	"github.com/prometheus/common/expfmt"
	"github.com/prometheus/common/model"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func TestListsFilterAndPageNewestFirst(t *testing.T) {
	r := rig.Start(t, "")
	r.Send("a+1@example.com")
	r.Send("bounce@mockmail.test")
	r.Queue("b@example.com")
	r.Advance("1s")
	r.Get("/messages?limit=1").Is(200,
		`{"total":3,"dropped":0,"items":[{"id":"~.+","vendor":"sp247","account":"test","from":"noreply@example.com",
		"to":"b@example.com","subject":"This is my test mail","state":"delivered","steps":["deliver"],
		"at":"2026-01-05T09:00:00Z","ref":"b@example.com"}]}`)
	for query, want := range map[string]string{
		"vendor=surenotify": "bounce@mockmail.test a+1@example.com",
		"state=bounced":     "bounce@mockmail.test", "subject=TEST+mail": "b@example.com",
		"to=B@example.com": "b@example.com", "to=a+1@example.com": "a+1@example.com",
		"to=*@example.com&offset=1": "a+1@example.com",
		"q=noreply":                 "b@example.com", "to=b@example.com&vendor=qas": "",
	} {
		r.Get("/messages?"+query).Lists("items", "to", want)
	}
	for _, query := range []string{"vendor=lnk", "state=bounce", "recipient=a", "limit=-1", "wait=soon", "wait=1h"} {
		got := r.Control("GET", "/messages?"+query, "").OK(400).
			Has(`{"type":"about:blank","title":"Bad Request","status":400}`)
		rig.Equal(t, got.Header.Get("Content-Type"), "application/problem+json")
	}
}

func TestEveryListWaits(t *testing.T) {
	r := rig.Start(t, "")
	lists := []string{"messages", "requests", "callbacks", "findings", "faults",
		"everest/events", "everest/timelines", "everest/discards", "qas/files"}
	var waiting sync.WaitGroup
	for _, list := range lists {
		r.Control("GET", "/"+list+"?wait=0s", "").OK(408).Has(`{"total":0}`)
		waiting.Go(func() { r.Get("/" + list + "?min=1&wait=1m") })
	}
	waiting.Go(func() { r.Do("GET", "/_mockmail/v1/sandboxes?min=2&wait=1m", "").OK(200) })
	r.Control("POST", "/reset", "").OK(200)
	r.Queue("a@example.com")
	r.Post(`{"event":"read"}`, `{}`)
	r.AddFault("{vendor: qas, status: 500}")
	r.RoundTrip(rig.SmallCSV)
	r.Sandbox("")
	waiting.Wait()
}

func TestAWaitThatRunsOutShowsTheNearestMisses(t *testing.T) {
	r := rig.Start(t, "")
	r.Send("alice@example.com")
	r.Send("zed@example.org")
	r.Queue("zed@example.net")
	r.Control("GET", "/messages?to=alise@example.com&vendor=surenotify&wait=1ms", "").
		OK(408).Has(`{"total":0,"nearest":[
		{"differs":["to"],"item":{"to":"alice@example.com"}},{"differs":["to"]},{"differs":["vendor","to"]}]}`)
}

func TestAMessageIDWithASlashNeedsNoEscaping(t *testing.T) {
	r := rig.Start(t, "")
	for _, id := range r.LinkSend(rig.Repeat(30, rig.LinkItem("a@example.com", "r"))).Each("", "messageId") {
		if strings.Contains(id, "/") {
			r.Get("/messages/" + id).Has(`{"id":"` + id + `"}`)
			rig.Contains(t, r.Get("/messages/"+id+"/raw").Body, id)
			r.Get("/requests?message_id=" + url.QueryEscape(id)).Has(`{"total":1}`)
			return
		}
	}
	t.Fatal("no id has a slash")
}

func TestTheJournalKeepsRequestsWithTheirReplies(t *testing.T) {
	r := rig.Start(t, "")
	r.Do("POST", "/v1/messages?x=[1]", `{"it's":"@"}`, "x-api-key",
		"test-key", "Host", "mail.surenotifyapi.com").OK(400)
	got := r.Get("/requests/1").
		Has(`{"protocol":"http","vendor":"surenotify","operation":"send","method":"POST","path":"/v1/messages?x=[1]",
		"headers":{"X-Api-Key":"test-key"},"body":"{\"it's\":\"@\"}",
		"status":400,"reply":"{\"errors\":\"subject is required\"}",
		"findings":[{"code":"unknown-field"},{"code":"bad-request","request_id":1}]}`)
	rig.Contains(t, got.At("curl"), "curl --globoff '"+r.URL+"/v1/messages?x=[1]'",
		"-H 'Host: mail.surenotifyapi.com'", `--data-raw '{"it'\''s":"@"}'`)
	r.Do("GET", "/nowhere", "").OK(404)
	r.Get("/requests").Lists("items", "path", "/nowhere /v1/messages?x=[1]")
}

func TestAPreviewIsInertAndRecordsNoOpen(t *testing.T) {
	r := rig.Start(t, "")
	id := r.SendJSON(`{"subject":"s","fromAddress":"a@example.com",` +
		`"recipients":[{"address":"b@example.com"}],"content":` + rig.Quote(
		`<meta http-equiv=refresh content="0;url=http://remote.example"><style>@import "http://remote.example"; `+
			`p{background:url(http://remote.example)}</style>`+
			`<script>alert(1)</script><p onclick="alert(1)">Hello<img src="http://remote.example/a.png"></p>`) + `}`)
	r.Advance("1s")
	page := r.Get("/messages/" + id + "/preview")
	rig.Contains(t, page.Header.Get("Content-Security-Policy")+page.Body, "default-src 'none'", "sandbox", "Hello")
	rig.Lacks(t, page.Body, "remote.example", "alert", "_mockmail/track")
	r.Message(id).Lists("timeline", "do", "deliver")
}

func TestSamplesWorkForEveryVendor(t *testing.T) {
	r := rig.Start(t, "")
	box := r.Sandbox("")
	for _, vendor := range rig.VendorNames {
		status := map[bool]string{true: "250", false: "200"}[vendor == "eevid"]
		box.Control("POST", "/samples", `{"vendor":"`+vendor+`"}`).OK(200).Has(`{"status":` + status + `}`)
	}
	box.Get("/requests").Lists("items", "vendor", "everest qas eevid sp247 surenotify")
	box.NoFindings()
}

func TestTheServerDescribesItself(t *testing.T) {
	r := rig.Start(t, "")
	r.Do("GET", "/_mockmail/health", "").Is(200, `{"status":"ok","version":"~.+"}`)
	r.Do("GET", "/_mockmail/v1/server", "").Has(`{"addresses":{"http":"`+r.URL+`","smtp":"`+r.SMTPAddr+`"}}`).
		Lists("vendors", "name", strings.Join(rig.VendorNames, " "))
	rig.Equal(t, r.Do("GET", "/", "").OK(302).Header.Get("Location"), "_mockmail/")
	rig.Contains(t, r.Do("GET", "/_mockmail/", "").OK(200).Header.Get("Content-Security-Policy"), "default-src 'none'")
	r.Do("GET", "/_mockmail/v1/nothing", "").OK(404)
	rig.Equal(t, r.Control("POST", "/clock", "").OK(405).Header.Get("Allow"), "GET, PUT")

	r.Queue("bounce@mockmail.test")
	r.Advance("1s")
	metrics, parser := r.Do("GET", "/_mockmail/metrics", "").OK(200).Body, expfmt.NewTextParser(model.LegacyValidation)
	rig.Equal(t, len(rig.Must(parser.TextToMetricFamilies(strings.NewReader(metrics)))), 10)
	rig.Contains(t, metrics,
		`mockmail_request_duration_seconds_bucket{vendor="sp247",le="30"} 1`,
		`mockmail_request_duration_seconds_count{vendor="sp247"} 1`,
		`mockmail_requests_total{operation="send",protocol="http",status="200",vendor="sp247"} 1`,
		`mockmail_steps_total{step="bounce",vendor="sp247"} 1`,
		`mockmail_callbacks_total{state="recorded",vendor="sp247"} 1`, "mockmail_messages 1")
}
