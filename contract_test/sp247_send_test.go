package contract_test

import (
	"encoding/base64"
	"net/mail"
	"net/url"
	"os"
	"strings"
	"testing"
)

const linkID = `"~[A-Za-z0-9+/]{24}"`

func basic(user, password string) string {
	return "Basic " + base64.StdEncoding.EncodeToString([]byte(user+":"+password))
}

func (r *rig) link(method, path, body string) reply {
	r.t.Helper()
	return r.do(method, "/email/v1"+path, body, "Authorization", basic(r.login.linkUser, r.login.linkPassword))
}

// linkEnvelope has the fields that send and compose share. Later fields replace earlier ones of their name.
func linkEnvelope(to, ref string, fields ...string) string {
	return `{"fromAddress":"noreply@example.com","fromName":"Example Company","toAddress":` + quote(to) + `,"toName":"Inge Person","refId":` + quote(ref) +
		`,"platformId":"EMAILC","platformPartnerId":"11111111111","gateIds":["htvbcrfX"],` + strings.Join(fields, ",") + `}`
}

func linkItem(to, ref string, fields ...string) string {
	return linkEnvelope(to, ref, append([]string{`"data":"Subject: This is my test mail\r\n\r\nSee https://example.com/a.\r\n"`}, fields...)...)
}

func (r *rig) linkSend(items ...string) reply {
	r.t.Helper()
	return r.link("POST", "/send", "["+strings.Join(items, ",")+"]")
}

// queue sends one mail whose refId is its recipient, and returns its id.
func (r *rig) queue(to string, fields ...string) string {
	r.t.Helper()
	return r.linkSend(linkItem(to, to, fields...)).ok(200).at("0.messageId")
}

func (r *rig) linkStatus(ref string) reply {
	r.t.Helper()
	return r.link("GET", "/platform/EMAILC/partner/11111111111/ref/"+url.PathEscape(ref), "")
}

func linkError(code, description string) string {
	return `{"status":` + code + `,"description":"` + description + `","translatedDescription":null}`
}

func TestLinkSendAnswersInRequestOrder(t *testing.T) {
	r := start(t, "")
	r.linkSend(linkItem("inge.person@example.net", "ref123-1227"), linkItem("b@example.net", "a")).is(200, `[
		{"messageId":`+linkID+`,"refId":"ref123-1227","resultCode":1000,"resultDescription":"Queued"},
		{"messageId":`+linkID+`,"refId":"a","resultCode":1000,"resultDescription":"Queued"}]`)
	r.noFindings()
}

func TestLinkRefusesWrongCredentials(t *testing.T) {
	r := start(t, "")
	for _, token := range []string{"", "Basic dXNyO3Bhc3M=", basic("test", "wrong"), basic("nobody", "test"), "Bearer test"} {
		got := r.do("POST", "/email/v1/send", "["+linkItem("a@example.com", "r")+"]", "Authorization", token).is(401, linkError("2000", "Authentication failed"))
		contains(t, got.header.Get("WWW-Authenticate"), "Basic")
	}
	r.found("bad-credentials", "semicolon")
}

func TestLinkRefusesAnotherAccountsPlatform(t *testing.T) {
	r := start(t, "vendors: {sp247: {accounts: [{username: two, password: p, platform_id: EMAILC, partner_id: 22}]}}")
	r.queue("a@example.com")
	r.linkSend(linkItem("a@example.com", "r", `"platformPartnerId":"22"`)).is(403, linkError("2000", "Authentication failed"))
	r.linkSend(linkItem("a@example.com", "r", `"platformId":"OTHER"`)).ok(403)
	r.login.linkUser, r.login.linkPassword = "two", "p"
	r.linkStatus("a@example.com").is(403, linkError("2000", "Authentication failed"))
	r.link("GET", "/platform/EMAILC/partner/22/ref/a@example.com", "").ok(404)
}

func TestLinkOneBadItemRejectsTheRequest(t *testing.T) {
	r := start(t, "")
	parameter, expiry := linkError("3000", "Invalid parameter"), linkError("3002", "Invalid expire time")
	for field, want := range map[string]string{
		`"refId":""`: parameter, `"data":""`: parameter, `"platformId":""`: parameter, `"platformPartnerId":""`: parameter, `"platformPartnerId":11111111111`: parameter,
		`"gateIds":["nowhere"]`: parameter, `"gateIds":"htvbcrfX"`: parameter, `"customParameters":{"n":1}`: parameter,
		`"customParameters":{"bounceGateIds":"htvbcrfX,nowhere"}`: parameter,
		`"customParameters":{"bounceDomain":"a b"}`:               parameter,
		`"customParameters":{"baseLinkUrl":"nowhere"}`:            parameter,
		`"customParameters":{"dkim.selector":"a;b"}`:              parameter,

		`"startTime":"2026-01-05 10:00"`: linkError("3001", "Invalid start time"), `"startTime":1767603600`: linkError("3001", "Invalid start time"),

		`"absoluteValidityTime":"soon"`: expiry, `"absoluteValidityTime":"2026-01-05T09:00:00Z"`: expiry,
		`"relativeValidityTime":0`: expiry, `"relativeValidityTime":-1`: expiry, `"relativeValidityTime":"1h"`: expiry,
		`"startTime":"2026-01-06T00:00:00Z","absoluteValidityTime":"2026-01-05T12:00:00Z"`: expiry,

		`"fromAddress":"noreply"`: linkError("3004", "Invalid from address"), `"toAddress":"a@b@example.com"`: linkError("3005", "Invalid to address"),
	} {
		r.linkSend(linkItem("good@example.com", "good"), linkItem("a@example.com", "bad", field)).is(400, want)
	}
	for _, body := range []string{"", "[]", "[", linkItem("a@example.com", "r")} {
		r.link("POST", "/send", body).is(400, parameter)
	}
	r.get("/messages").has(`{"total":0}`)
	r.found("bad-request", "item 1", `unknown gate "nowhere"`)
}

func TestLinkUnknownRoutesUseItsEnvelope(t *testing.T) {
	r := start(t, "")
	r.link("POST", "/sendMulti", "[]").is(404, linkError("3000", "Invalid parameter"))
	equal(t, r.link("GET", "/send", "").ok(405).header.Get("Allow"), "POST")
	r.do("POST", "/v1/send", "[]")
	r.found("unknown-route", "POST /v1/send;", "POST /email/v1/send")
}

func TestLinkStatusIsTheLatestResultOfTheNewestMail(t *testing.T) {
	r := start(t, "")
	const ref = "a/b c"
	id := r.linkSend(linkItem("late-bounce@mockmail.test", ref)).at("0.messageId")
	report := func(second, code, text string) string {
		return `{"timestamp":"2026-01-05T09:00:` + second + `Z","messageId":"` + id + `","refId":"a/b c","resultCode":` + code + `,"resultDescription":"` + text + `","customParameters":{}}`
	}
	r.linkStatus(ref).is(200, report("00", "1000", "Queued"))
	r.advance("1s")
	r.linkStatus(ref).is(200, report("01", "1001", "Sent"))
	r.advance("10s")
	r.linkStatus(ref).is(200, report("11", "1511", "5.1.1 Bad destination mailbox address (permanent)"))
	id = r.linkSend(linkItem("a@example.com", ref)).at("0.messageId")
	r.linkStatus(ref).is(200, report("11", "1000", "Queued"))
}

func TestLinkResultCodesFollowTheMailbox(t *testing.T) {
	r := start(t, `mailboxes:
  - {match: plain@example.com, timeline: [{do: bounce, code: 553}]}
  - {match: policy@example.com, timeline: [{do: bounce, status: 4.7.1, vendors: {sp247: {text: Own words}}}]}
  - {match: rare@example.com, timeline: [{do: bounce, code: 554, status: 5.7.26}]}
  - {match: odd@example.com, timeline: [{do: bounce, code: 599}]}`)
	want := map[string]string{
		"bounce@mockmail.test": "1511", "full@mockmail.test": "1422", "blocked@mockmail.test": "1571", "greylist@mockmail.test": "1002",
		"stuck@mockmail.test": "421", "open@mockmail.test": "4001", "click@mockmail.test": "4000", "unsubscribe@mockmail.test": "4002",
		"complaint@mockmail.test": "1001", "reply@mockmail.test": "1001", "plain@example.com": "553", "rare@example.com": "554", "odd@example.com": "0",
		"policy@example.com": "1471",
	}
	for to := range want {
		r.queue(to)
	}
	r.advance("1m")
	for to, code := range want {
		equal(t, to+" "+r.linkStatus(to).at("resultCode"), to+" "+code)
	}
	r.advance("4m1s")
	r.linkStatus("greylist@mockmail.test").has(`{"resultCode":1001}`)
	r.linkStatus("policy@example.com").has(`{"resultDescription":"Own words"}`)
}

func TestLinkEveryResultCodeIsReachable(t *testing.T) {
	rows := strings.Split(strings.TrimSpace(string(must(os.ReadFile("testdata/sp247-result-codes.tsv")))), "\n")
	equal(t, len(rows), 185)
	var scenario strings.Builder
	for _, row := range rows {
		code, _, _ := strings.Cut(row, "\t")
		scenario.WriteString("\n- {match: c" + code + "@example.com, timeline: [{do: bounce, vendors: {sp247: {code: " + code + "}}}]}")
	}
	r := start(t, "mailboxes:"+scenario.String())
	for _, row := range rows {
		code, description, _ := strings.Cut(strings.TrimSpace(row), "\t")
		r.queue("c" + code + "@example.com")
		r.linkStatus("c" + code + "@example.com").has(`{"resultCode":` + code + `,"resultDescription":"` + description + `"}`)
	}
	r.control("PUT", "/scenario", "mailboxes: [{match: '*', timeline: [{do: bounce, vendors: {sp247: {code: 1219}}}]}]").ok(400)
}

func TestLinkWaitsForStartTime(t *testing.T) {
	r := start(t, "")
	r.queue("later@example.com", `"startTime":"2026-01-10T11:00:00+02:00"`)
	r.queue("past@example.com", `"startTime":"2020-01-01T00:00:00Z"`)
	r.queue("far@example.com", `"startTime":"9999-01-01T00:00:00Z"`)
	r.advance("5d")
	r.linkStatus("past@example.com").has(`{"resultCode":1001,"timestamp":"2026-01-05T09:00:01Z"}`)
	r.linkStatus("later@example.com").has(`{"resultCode":1000}`)
	r.advance("1s")
	r.linkStatus("later@example.com").has(`{"resultCode":1001,"timestamp":"2026-01-10T09:00:01Z"}`)
	r.linkStatus("far@example.com").has(`{"resultCode":1000}`)
}

func TestLinkExpiresByAbsoluteOverRelativeValidity(t *testing.T) {
	r := start(t, "")
	r.queue("stuck+default@mockmail.test")
	r.queue("stuck+relative@mockmail.test", `"relativeValidityTime":60000`, `"startTime":"2026-01-05T10:00:00Z"`)
	r.queue("stuck+both@mockmail.test", `"relativeValidityTime":60000`, `"absoluteValidityTime":"2026-01-05T12:00:00Z"`)
	r.queue("greylist@mockmail.test", `"relativeValidityTime":120000`)
	r.advance("3d")
	for to, at := range map[string]string{"stuck+default": "07T09:00", "stuck+relative": "05T10:01", "stuck+both": "05T12:00", "greylist": "05T09:02"} {
		r.linkStatus(to + "@mockmail.test").has(`{"resultCode":1006,"resultDescription":"Expired","timestamp":"2026-01-` + at + `:00Z"}`)
	}
}

func TestLinkKeepsAStatusThirtyDays(t *testing.T) {
	r := start(t, "")
	r.linkStatus("a@example.com").is(404, linkError("3003", "Invalid messageId"))
	r.queue("a@example.com")
	r.advance("30d")
	r.linkStatus("a@example.com").ok(200)
	r.advance("1s")
	r.linkStatus("a@example.com").is(404, linkError("3003", "Invalid messageId"))
}

func TestLinkOtherReadings(t *testing.T) {
	r := start(t, "", shipped("other-readings"))
	r.queue("a@example.com")
	r.advance("42d")
	r.linkStatus("a@example.com").ok(200)
	r.advance("1s")
	r.linkStatus("a@example.com").is(404, linkError("3000", "Invalid parameter"))
}

func TestLinkAdviceIsAFindingAndNoError(t *testing.T) {
	r := start(t, "")
	r.queue("patient@example.com")
	for _, pause := range []string{"5m", "10m", "45m", "1h", "22h", "12h"} {
		r.advance(pause)
		r.linkStatus("patient@example.com").ok(200)
	}
	r.noFindings()
	r.advance("11h")
	r.linkStatus("patient@example.com").ok(200)
	r.found("sp247-polling-too-fast", "patient", "1h sooner")
	r.queue("eager@example.com")
	r.advance("4m59s")
	r.linkStatus("eager@example.com").ok(200)
	r.found("sp247-polling-too-fast", "eager", "1s sooner")
	for to, pauses := range map[string][]string{"first-hour@example.com": {"5m", "9m58s"}, "first-day@example.com": {"1h", "59m58s"}} {
		r.queue(to)
		for _, pause := range pauses {
			r.advance(pause)
			r.linkStatus(to).ok(200)
		}
		r.found("sp247-polling-too-fast", to, "2s sooner")
	}
	r.queue("large@example.com", `"data":"Subject: s\r\n\r\n`+strings.Repeat("x", 20_000_000)+`"`)
	r.found("sp247-large-request")
}

func TestLinkAddsMissingFromAndTo(t *testing.T) {
	r := start(t, "")
	m := readMail(t, r.source(r.queue("a@example.com", `"toName":"x\r\nBcc: spy@example.com"`)))
	equal(t, m.party("From"), mail.Address{Name: "Example Company", Address: "noreply@example.com"})
	equal(t, m.party("To"), mail.Address{Name: "x Bcc: spy@example.com", Address: "a@example.com"})
	equal(t, m.subject()+m.header.Get("Bcc")+m.leaves[0], "This is my test mailSee https://example.com/a.\r\n")

	m = readMail(t, r.source(r.queue("a@example.com", `"data":"From: own@example.org\nSubject: =?iso-8859-1?q?Gr=FC=DFe?=\n\nbody"`)))
	equal(t, m.header["From"], []string{"own@example.org"})
	r.get("/messages?limit=1").lists("items", "subject", "Grüße")

	equal(t, readMail(t, r.source(r.queue("a@example.com", `"data":"just words"`))).leaves, []string{"just words"})
	r.found("broken-mime", "no readable header")

	equal(t, readMail(t, r.source(r.queue("a@example.com", `"data":"\r\nHej på dig"`))).header.Get("Content-Type"), "text/plain; charset=utf-8")
	r.queue("fits@example.com", `"data":"\r\n`+strings.Repeat("x", 998)+`\r\n"`)
	r.queue("long@example.com", `"data":"\r\n`+strings.Repeat("x", 999)+`\r\n"`)
	r.get("/findings?code=broken-mime").has(`{"items":[{"message":"~data for long@example.com has a line.*"},{}]}`)
}

func TestLinkTakesInternationalisedAddresses(t *testing.T) {
	r := start(t, "")
	id := r.queue("用戶@例子.example", `"fromAddress":"jörg@bücher.example"`)
	r.advance("1s")
	r.message(id).has(`{"from":"jörg@bücher.example","to":"用戶@例子.example","state":"delivered"}`)
	equal(t, readMail(t, r.source(id)).party("To").Address, "用戶@例子.example")
}
