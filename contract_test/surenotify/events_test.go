package surenotify_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func TestSurenotifyEventsHaveAllSevenStatuses(t *testing.T) {
	r := rig.Start(t, rig.Everything)
	id := r.SendJSON(rig.BobsMail)
	r.Advance("1m")
	entry := func(status, second, raw string) string {
		return `{"messageId":"` + id + `","status":"` + status +
			`","eventTime":"2026-01-05T09:00:0` + second + `Z","rawEvent":{` + raw + `},
			"mail":{"subject":"系統通知信","content":"<html><body><a href=\"https://example.com\">Hello</a></body></html>",
			"from":"豹小編 <bao@newsleopard.com>",
			"to":"bob <bob@gmail.com>","sender":"bao@newsleopard.com",
			"recipient":"bob@gmail.com","variables":{"UUID":"1234-56-78-9012"}}}`
	}
	r.Events("").
		Is(200, `{"logs":[`+entry("accept", "0", "")+","+entry("retry", "1", "")+","+entry("delivery", "2", "")+","+
			entry("open", "3", `"clientHeaders":"User-Agent=Reader/1"`)+","+
			entry("click", "4", `"sort":"0","linkUrl":"https://example.com","clientHeaders":"User-Agent=Reader/1"`)+","+
			entry("complaint", "5", "")+","+entry("bounce", "7",
			`"code":"550","type":"1","reason":"system: user unknown"`)+`]}`)
}

func TestSurenotifyEventsFilter(t *testing.T) {
	r := rig.Start(t, "")
	first := r.Send("late-bounce@mockmail.test")
	r.Advance("5s")
	r.Send("b@example.com")
	r.Advance("1m")
	r.Events("").Lists("logs", "status", "accept delivery accept delivery bounce")
	r.Events("status=bounce,accept").Lists("logs", "status", "accept accept bounce")
	r.Events("recipient=b@example.com").Lists("logs", "eventTime", "2026-01-05T09:00:05Z 2026-01-05T09:00:06Z")
	r.Events("id="+first+"&recipient=b@example.com").Lists("logs", "status", "accept delivery bounce")
	r.Events("id=none").Is(200, `{"logs":[]}`)
	r.Events("from=2026-01-05T09:00:01Z&to=2026-01-05T09:00:05Z").Lists("logs", "status", "delivery accept")
	r.Events("from=2026-01-05t09:00:01.000z&to=2026-01-05T09:00:05%2B00:00").Lists("logs", "status", "delivery accept")
}

func TestSurenotifyEventsDefaultToAMonth(t *testing.T) {
	r := rig.Start(t, "clock: {start: 2026-02-01T09:00:00Z}") // February is shorter than the retention
	r.Send("old@example.com")
	r.Advance("28d1s")
	r.Send("new@example.com")
	for query, want := range map[string]string{
		"":                           "new@example.com",
		"&to=2026-03-01T09:00:00Z":   "old@example.com",
		"&to=2026-03-01T09:00:01Z":   "new@example.com",
		"&from=2026-02-01T09:00:00Z": "old@example.com",
		"&from=2026-02-01T09:00:01Z": "new@example.com",
		"&from=2026-01-01T00:00:00Z&to=2026-04-01T00:00:00Z": "old@example.com new@example.com",
	} {
		r.Events("status=accept"+query).Lists("logs", "mail.recipient", want)
	}
	// from 28 February, not 3 March
	r.Events("status=accept&to=2026-03-31T09:00:00Z").Lists("logs", "mail.recipient", "new@example.com")
}

func TestSurenotifyEventsLastThirtyDays(t *testing.T) {
	r := rig.Start(t, "")
	id := r.Send("a@example.com")
	r.Advance("30d")
	r.Events("id="+id).Lists("logs", "status", "accept delivery")
	r.Advance("1s")
	r.Events("from=2026-01-01T00:00:00Z").Lists("logs", "status", "delivery")
}

func TestSurenotifyEventsStopAtTheOldestFifty(t *testing.T) {
	r := rig.Start(t, "history: [{vendor: surenotify, count: 200, over: 10d}]")
	times := r.Events("").Each("logs", "eventTime")
	rig.Equal(t, len(times), 50)
	rig.Equal(t, slices.IsSorted(times) && times[49] < "2025-12-28", true)
}

func TestSurenotifyRefusesBadEventQueries(t *testing.T) {
	r := rig.Start(t, "")
	for _, query := range []string{
		"from=2026-01-05", "to=yesterday", "from=2026-01-05T09:00:00%2B08:00", "status=opened", "status=open,",
		"from=2026-01-05T09:00:01Z&to=2026-01-05T09:00:00Z",
		"from=2026-01-05T9:00:00Z", "to=2026-01-05T09:00:00,5Z", "to=2026-01-05T09:00:00", "to=2026-01-05+09:00:00Z",
	} {
		r.Events(query).Is(400, `{"error":"~.+"}`)
	}
	r.Events("recipent=a@example.com").OK(200)
	r.Found("unknown-field", `did you mean "recipient"`)
	r.Events("status=accept&status=bounce&recipient=a+b@example.com").OK(200)
	r.Found("unknown-field", "status is repeated")
	r.Found("unknown-field", "%2B")
	r.Events("recipient=100%@example.com").OK(200)
	r.Found("unknown-field", "not percent-encoded", "%@e")
}

func TestSurenotifyWarnsOfAnEmptyParameter(t *testing.T) {
	r := rig.Start(t, "")
	r.Send("a@example.com")
	r.Events("recipient=a@example.com").OK(200)
	r.Get("/findings?severity=all").Has(`{"total":0}`)
	for _, query := range []string{"id=", "id", "recipient=", "from=", "to=", "status="} {
		r.Events(query).Lists("logs", "status", "accept")
		r.Get("/findings?severity=warning&limit=1").Has(`{"items":[{"code":"empty-parameter",` +
			`"message":"~the parameter ` + strings.TrimSuffix(query, "=") + ` is empty.*"}]}`)
	}
	r.Get("/findings?severity=all").Has(`{"total":6}`)
}

func TestSurenotifyDomainsAreCreatedVerifiedAndDeleted(t *testing.T) {
	r := rig.Start(t, "")
	const path = "/v1/domains/yours.example.com"
	records := func(valid string) string {
		return `[{"name":"yours.example.com","value":"v=spf1 include:amazonses.com include:mailgun.org ?all",` +
			`"record_type":0,"valid":"` + valid + `"},
			{"name":"~\\w+\\._domainkey\\.yours\\.example\\.com","value":"~.+","record_type":1,"valid":"` +
			valid + `"}]`
	}
	r.Surenotify("PUT", path, "").Is(400, `{"error":"~.+"}`)
	r.Surenotify("POST", path, "").Is(200, records("false"))
	r.Surenotify("PUT", path, "").Is(200, records("true"))
	r.Surenotify("PUT", "/v1/domains/Yours.Example.COM", "").Is(200, records("true"))
	r.Surenotify("POST", path, "").Is(200, records("true"))
	r.Surenotify("DELETE", path, "").Is(200, `{"success":true}`)
	r.Surenotify("DELETE", path, "").Is(500, `{"success":false}`)
	r.Surenotify("POST", "/v1/domains/not_a_domain", "").Is(400, `{"error":"~.+"}`)
}

func TestSurenotifyScenarioSaysWhenDNSVerifies(t *testing.T) {
	r := rig.Start(t, "vendors: {surenotify: {domains: {slow.example: {after: 10m}, "+
		"never.example: {never: true}, ready.example: {verified: true}}}}")
	valid := func(method, domain string) string {
		return r.Surenotify(method, "/v1/domains/"+domain, "").At("0.valid")
	}
	rig.Equal(t, valid("POST", "slow.example")+valid("POST", "never.example")+valid("PUT", "ready.example"),
		"falsefalsetrue")
	rig.Equal(t, valid("POST", "other.example")+valid("PUT", "other.example"), "falsetrue")
	r.Advance("9m59s")
	rig.Equal(t, valid("PUT", "slow.example"), "false")
	r.Advance("1s")
	rig.Equal(t, valid("PUT", "slow.example")+valid("PUT", "never.example"), "truefalse")
}
