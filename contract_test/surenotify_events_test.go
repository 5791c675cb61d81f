package contract_test

import (
	"slices"
	"testing"
)

func (r *rig) events(query string) reply {
	r.t.Helper()
	return r.surenotify("GET", "/v1/events?"+query, "")
}

func TestSurenotifyEventsHaveAllSevenStatuses(t *testing.T) {
	r := start(t, everything)
	id := r.sendJSON(bobsMail)
	r.advance("1m")
	entry := func(status, second, raw string) string {
		return `{"messageId":"` + id + `","status":"` + status + `","eventTime":"2026-01-05T09:00:0` + second + `Z","rawEvent":{` + raw + `},
			"mail":{"subject":"系統通知信","content":"<html><body><a href=\"https://example.com\">Hello</a></body></html>","from":"豹小編 <bao@newsleopard.com>",
			"to":"bob <bob@gmail.com>","sender":"bao@newsleopard.com","recipient":"bob@gmail.com","variables":{"UUID":"1234-56-78-9012"}}}`
	}
	r.events("").is(200, `{"logs":[`+entry("accept", "0", "")+","+entry("retry", "1", "")+","+entry("delivery", "2", "")+","+
		entry("open", "3", `"clientHeaders":"User-Agent=Reader/1"`)+","+
		entry("click", "4", `"sort":"0","linkUrl":"https://example.com","clientHeaders":"User-Agent=Reader/1"`)+","+
		entry("complaint", "5", "")+","+entry("bounce", "7", `"code":"550","type":"1","reason":"system: user unknown"`)+`]}`)
}

func TestSurenotifyEventsFilter(t *testing.T) {
	r := start(t, "")
	first := r.send("late-bounce@mockmail.test")
	r.advance("5s")
	r.send("b@example.com")
	r.advance("1m")
	r.events("").lists("logs", "status", "accept delivery accept delivery bounce")
	r.events("status=bounce,accept").lists("logs", "status", "accept accept bounce")
	r.events("recipient=b@example.com").lists("logs", "eventTime", "2026-01-05T09:00:05Z 2026-01-05T09:00:06Z")
	r.events("id="+first+"&recipient=b@example.com").lists("logs", "status", "accept delivery bounce")
	r.events("id=none").is(200, `{"logs":[]}`)
	r.events("from=2026-01-05T09:00:01Z&to=2026-01-05T09:00:05Z").lists("logs", "status", "delivery accept")
}

func TestSurenotifyEventsDefaultToAMonth(t *testing.T) {
	r := start(t, "clock: {start: 2026-02-01T09:00:00Z}") // February is shorter than the retention
	r.send("old@example.com")
	r.advance("28d1s")
	r.send("new@example.com")
	for query, want := range map[string]string{
		"":                           "new@example.com",
		"&to=2026-03-01T09:00:00Z":   "old@example.com",
		"&to=2026-03-01T09:00:01Z":   "new@example.com",
		"&from=2026-02-01T09:00:00Z": "old@example.com",
		"&from=2026-02-01T09:00:01Z": "new@example.com",
		"&from=2026-01-01T00:00:00Z&to=2026-04-01T00:00:00Z": "old@example.com new@example.com",
	} {
		r.events("status=accept"+query).lists("logs", "mail.recipient", want)
	}
	r.events("status=accept&to=2026-03-31T09:00:00Z").lists("logs", "mail.recipient", "new@example.com") // from 28 February, not 3 March
}

func TestSurenotifyEventsLastThirtyDays(t *testing.T) {
	r := start(t, "")
	id := r.send("a@example.com")
	r.advance("30d")
	r.events("id="+id).lists("logs", "status", "accept delivery")
	r.advance("1s")
	r.events("from=2026-01-01T00:00:00Z").lists("logs", "status", "delivery")
}

func TestSurenotifyEventsStopAtTheOldestFifty(t *testing.T) {
	r := start(t, "history: [{vendor: surenotify, count: 200, over: 10d}]")
	times := r.events("").each("logs", "eventTime")
	equal(t, len(times), 50)
	equal(t, slices.IsSorted(times) && times[49] < "2025-12-28", true)
}

func TestSurenotifyRefusesBadEventQueries(t *testing.T) {
	r := start(t, "")
	for _, query := range []string{
		"from=2026-01-05", "to=yesterday", "from=2026-01-05T09:00:00%2B08:00", "status=opened", "status=open,",
		"from=2026-01-05T09:00:01Z&to=2026-01-05T09:00:00Z",
	} {
		r.events(query).is(400, `{"error":"~.+"}`)
	}
	r.events("recipent=a@example.com").ok(200)
	r.found("unknown-field", `did you mean "recipient"`)
	r.events("status=accept&status=bounce&recipient=a+b@example.com").ok(200)
	r.found("unknown-field", "status is repeated")
	r.found("unknown-field", "%2B")
}

func TestSurenotifyDomainsAreCreatedVerifiedAndDeleted(t *testing.T) {
	r := start(t, "")
	const path = "/v1/domains/yours.example.com"
	records := func(valid string) string {
		return `[{"name":"yours.example.com","value":"v=spf1 include:amazonses.com include:mailgun.org ?all","record_type":0,"valid":"` + valid + `"},
			{"name":"~\\w+\\._domainkey\\.yours\\.example\\.com","value":"~.+","record_type":1,"valid":"` + valid + `"}]`
	}
	r.surenotify("PUT", path, "").is(400, `{"error":"~.+"}`)
	r.surenotify("POST", path, "").is(200, records("false"))
	r.surenotify("PUT", path, "").is(200, records("true"))
	r.surenotify("PUT", "/v1/domains/Yours.Example.COM", "").is(200, records("true"))
	r.surenotify("POST", path, "").is(200, records("true"))
	r.surenotify("DELETE", path, "").is(200, `{"success":true}`)
	r.surenotify("DELETE", path, "").is(500, `{"success":false}`)
	r.surenotify("POST", "/v1/domains/not_a_domain", "").is(400, `{"error":"~.+"}`)
}

func TestSurenotifyScenarioSaysWhenDNSVerifies(t *testing.T) {
	r := start(t, "vendors: {surenotify: {domains: {slow.example: {after: 10m}, never.example: {never: true}, ready.example: {verified: true}}}}")
	valid := func(method, domain string) string {
		return r.surenotify(method, "/v1/domains/"+domain, "").at("0.valid")
	}
	equal(t, valid("POST", "slow.example")+valid("POST", "never.example")+valid("PUT", "ready.example"), "falsefalsetrue")
	r.advance("9m59s")
	equal(t, valid("PUT", "slow.example"), "false")
	r.advance("1s")
	equal(t, valid("PUT", "slow.example")+valid("PUT", "never.example"), "truefalse")
}
