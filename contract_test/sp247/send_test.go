package sp247_test

import (
	"fmt"
	"net/mail"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

const linkID = `"~[A-Za-z0-9+/]{24}"`

func TestLinkSendAnswersInRequestOrder(t *testing.T) {
	r := rig.Start(t, "")
	r.LinkSend(rig.LinkItem("inge.person@example.net", "ref123-1227"), rig.LinkItem("b@example.net", "a")).Is(200, `[
		{"messageId":`+linkID+`,"refId":"ref123-1227","resultCode":1000,"resultDescription":"Queued"},
		{"messageId":`+linkID+`,"refId":"a","resultCode":1000,"resultDescription":"Queued"}]`)
	r.NoFindings()
}

func TestLinkRefusesWrongCredentials(t *testing.T) {
	r := rig.Start(t,
		"vendors: {sp247: {accounts: [{username: usr, password: pass, platform_id: EMAILC, partner_id: 22}]}}")
	for _, token := range []string{
		"", "Basic dXNyO3Bhc3M=", rig.Basic("test", "wrong"), rig.Basic("nobody", "test"), "Bearer test",
	} {
		got := r.Do("POST", "/email/v1/send", "["+rig.LinkItem("a@example.com", "r")+"]", "Authorization", token).
			Is(401, rig.LinkError("2000", "Authentication failed"))
		rig.Contains(t, got.Header.Get("WWW-Authenticate"), "Basic")
	}
	r.Found("bad-credentials", "semicolon")
}

func TestLinkRefusesAnotherAccountsPlatform(t *testing.T) {
	r := rig.Start(t,
		"vendors: {sp247: {accounts: [{username: two, password: p, platform_id: EMAILC, partner_id: 22}]}}")
	r.Queue("a@example.com")
	r.LinkSend(rig.LinkItem("a@example.com", "r", `"platformPartnerId":"22"`)).
		Is(403, rig.LinkError("2000", "Authentication failed"))
	r.LinkSend(rig.LinkItem("a@example.com", "r", `"platformId":"OTHER"`)).OK(403)
	r.Login.LinkUser, r.Login.LinkPassword = "two", "p"
	r.LinkStatus("a@example.com").Is(403, rig.LinkError("2000", "Authentication failed"))
	r.Link("GET", "/platform/EMAILC/partner/22/ref/a@example.com", "").OK(404)
}

func TestLinkOneBadItemRejectsTheRequest(t *testing.T) {
	r := rig.Start(t, "")
	parameter, expiry := rig.LinkError("3000", "Invalid parameter"), rig.LinkError("3002", "Invalid expire time")
	for field, want := range map[string]string{
		`"refId":""`: parameter, `"data":""`: parameter, `"platformId":""`: parameter,
		`"platformPartnerId":""`: parameter, `"platformPartnerId":11111111111`: parameter,
		`"gateIds":["nowhere"]`: parameter, `"gateIds":"htvbcrfX"`: parameter, `"customParameters":{"n":1}`: parameter,
		`"customParameters":{"bounceGateIds":"htvbcrfX,nowhere"}`: parameter,
		`"customParameters":{"bounceDomain":"a b"}`:               parameter,
		`"customParameters":{"baseLinkUrl":"nowhere"}`:            parameter,
		`"customParameters":{"dkim.selector":"a;b"}`:              parameter,

		`"startTime":"2026-01-05 10:00"`: rig.LinkError("3001", "Invalid start time"),
		`"startTime":1767603600`:         rig.LinkError("3001", "Invalid start time"),

		`"absoluteValidityTime":"soon"`: expiry, `"absoluteValidityTime":"2026-01-05T09:00:00Z"`: expiry,
		`"relativeValidityTime":0`: expiry, `"relativeValidityTime":-1`: expiry, `"relativeValidityTime":"1h"`: expiry,
		`"startTime":"2026-01-06T00:00:00Z","absoluteValidityTime":"2026-01-05T12:00:00Z"`: expiry,

		`"fromAddress":"noreply"`:       rig.LinkError("3004", "Invalid from address"),
		`"toAddress":"a@b@example.com"`: rig.LinkError("3005", "Invalid to address"),
	} {
		r.LinkSend(rig.LinkItem("good@example.com", "good"), rig.LinkItem("a@example.com", "bad", field)).Is(400, want)
	}
	for _, body := range []string{"", "[]", "[", rig.LinkItem("a@example.com", "r")} {
		r.Link("POST", "/send", body).Is(400, parameter)
	}
	r.Get("/messages").Has(`{"total":0}`)
	r.Found("bad-request", "item 1", `unknown gate "nowhere"`)
}

func TestLinkNeedsGateIDs(t *testing.T) {
	r := rig.Start(t, "")
	parameter := rig.LinkError("3000", "Invalid parameter")
	r.LinkSend(strings.Replace(rig.LinkItem("a@example.com", "r"), `"gateIds":["htvbcrfX"],`, "", 1)).Is(400, parameter)
	r.LinkSend(rig.LinkItem("a@example.com", "r", `"gateIds":null`)).Is(400, parameter)
	r.Compose(rig.ZipOf("a.txt", "a"), `"a.txt"`, `"gateIds":null`).Is(400, parameter)
	r.Get("/findings?code=bad-request").
		Has(`{"items":[` + rig.Repeat(3, `{"message":"~item 0: gateIds is missing.*"}`) + `]}`)
	r.Get("/messages").Has(`{"total":0}`)
	r.Queue("a@example.com", `"gateIds":[]`)
	r.Compose(rig.ZipOf("a.txt", "a"), `"a.txt"`, `"gateIds":[]`).OK(200)
}

func TestLinkTakesExactlyTheTimesOfRFC3339(t *testing.T) {
	r := rig.Start(t, "")
	for _, bad := range []string{
		"2026-01-06T9:00:00Z", "2026-01-06T09:00:00,5Z", "2026-01-06T09:00:00+02:60", "2026-01-06T09:00:00+24:00",
		"2026-01-06T09:00:00+0200", "2026-01-06T09:00:00+02", "2026-01-06T09:00:00", "2026-01-06 09:00:00Z",
		"2026-01-06T09:00Z", "2026-01-06T09:00:00.Z", "2026-01-06T24:00:00Z", "2026-01-06T09:00:60Z",
		"2026-02-30T09:00:00Z", "2026-1-6T09:00:00Z", "2026-01-06", "2026-01-06T09:00:00Z\n", "",
		"2026-01-06T09:00:00Z[UTC]", "2026-01-31T23:59:60+01:00",
	} {
		r.LinkSend(rig.LinkItem("a@example.com", "r", `"startTime":`+rig.Quote(bad))).
			Is(400, rig.LinkError("3001", "Invalid start time"))
		r.LinkSend(rig.LinkItem("a@example.com", "r", `"absoluteValidityTime":`+rig.Quote(bad))).
			Is(400, rig.LinkError("3002", "Invalid expire time"))
	}
	sentAt := map[string]string{
		`"2026-01-06T09:00:00.1234567Z"`: "01-06T09:00:01", `"2026-01-06t09:00:00z"`: "01-06T09:00:01",
		`"2026-01-06T09:00:00-00:00"`: "01-06T09:00:01", `"2026-01-06T09:00:00+23:59"`: "01-05T09:01:01",
		`"2026-02-01T00:59:60+01:00"`: "02-01T00:00:01", "null": "01-05T09:00:01",
	}
	for start := range sentAt {
		r.LinkSend(rig.LinkItem("a@example.com", start, `"startTime":`+start)).OK(200)
	}
	r.Advance("28d")
	for start, at := range sentAt {
		r.LinkStatus(start).Has(`{"resultCode":1001,"timestamp":"2026-` + at + `Z"}`)
	}
}

func TestLinkReadsEscapedStringsAndKeys(t *testing.T) {
	r := rig.Start(t, "")
	r.Queue("a@example.com", `"startTime":"2026-01-06T09:00:00\u002B01:00"`, `"gateIds":["\u0068tvbcrfX"]`)
	id := r.Queue("stuck@mockmail.test", `"\u0061bsoluteValidityTime":"\u0032026-01-06T09\u003a00:00\u005A"`,
		`"customParameters":{"bounce\u0044omain":"example\u002eorg"}`)
	rig.Contains(t, rig.ReadMail(t, r.Source(id)).Header.Get("Reply-To"), "@example.org")
	r.Advance("1d")
	r.LinkStatus("a@example.com").Has(`{"resultCode":1001,"timestamp":"2026-01-06T08:00:01Z"}`)
	r.LinkStatus("stuck@mockmail.test").Has(`{"resultCode":1006,"timestamp":"2026-01-06T09:00:00Z"}`)
	r.NoFindings()
	archive := rig.ZipOf("a.txt", "a")
	r.Compose(fmt.Sprintf(`\u%04x`, archive[0])+archive[1:], `"a\u002etxt"`).OK(200)
}

func TestLinkUnknownRoutesUseItsEnvelope(t *testing.T) {
	r := rig.Start(t, "")
	r.Link("POST", "/sendMulti", "[]").Is(404, rig.LinkError("3000", "Invalid parameter"))
	rig.Equal(t, r.Link("GET", "/send", "").OK(405).Header.Get("Allow"), "POST")
	r.Do("POST", "/v1/send", "[]")
	r.Found("unknown-route", "POST /v1/send;", "POST /email/v1/send")
	r.Do("POST", "/sms/send", "{}", "Host", "wsx.sp247.net").OK(404)
	r.Found("unknown-route", "SMS is not simulated")
}

func TestLinkStatusIsTheLatestResultOfTheNewestMail(t *testing.T) {
	r := rig.Start(t, "")
	const ref = "a/b c"
	id := r.LinkSend(rig.LinkItem("late-bounce@mockmail.test", ref)).At("0.messageId")
	report := func(second, code, text string) string {
		return `{"timestamp":"2026-01-05T09:00:` + second + `Z","messageId":"` + id +
			`","refId":"a/b c","resultCode":` + code + `,"resultDescription":"` + text + `","customParameters":{}}`
	}
	r.LinkStatus(ref).Is(200, report("00", "1000", "Queued"))
	r.Advance("1s")
	r.LinkStatus(ref).Is(200, report("01", "1001", "Sent"))
	r.Advance("10s")
	r.LinkStatus(ref).Is(200, report("11", "1511", "5.1.1 Bad destination mailbox address (permanent)"))
	id = r.LinkSend(rig.LinkItem("a@example.com", ref)).At("0.messageId")
	r.LinkStatus(ref).Is(200, report("11", "1000", "Queued"))
}

func TestLinkResultCodesFollowTheMailbox(t *testing.T) {
	r := rig.Start(t, `mailboxes:
  - {match: plain@example.com, timeline: [{do: bounce, code: 553}]}
  - {match: policy@example.com, timeline: [{do: bounce, status: 4.7.1, vendors: {sp247: {text: Own words}}}]}
  - {match: rare@example.com, timeline: [{do: bounce, code: 554, status: 5.7.26}]}
  - {match: odd@example.com, timeline: [{do: bounce, code: 599}]}`)
	want := map[string]string{
		"bounce@mockmail.test": "1511", "full@mockmail.test": "1422",
		"blocked@mockmail.test": "1571", "greylist@mockmail.test": "1002",
		"stuck@mockmail.test": "421", "open@mockmail.test": "4001",
		"click@mockmail.test": "4000", "unsubscribe@mockmail.test": "4002",
		"complaint@mockmail.test": "1001", "reply@mockmail.test": "1001",
		"plain@example.com": "553", "rare@example.com": "554", "odd@example.com": "0",
		"policy@example.com": "1471",
	}
	for to := range want {
		r.Queue(to)
	}
	r.Advance("1m")
	for to, code := range want {
		rig.Equal(t, to+" "+r.LinkStatus(to).At("resultCode"), to+" "+code)
	}
	r.Advance("4m1s")
	r.LinkStatus("greylist@mockmail.test").Has(`{"resultCode":1001}`)
	r.LinkStatus("policy@example.com").Has(`{"resultDescription":"Own words"}`)
	r.Advance("2d")
	r.LinkStatus("stuck@mockmail.test").Has(`{"resultCode":1006}`)
}

func TestLinkEveryResultCodeIsReachable(t *testing.T) {
	rows := strings.Split(strings.TrimSpace(string(rig.Must(os.ReadFile("testdata/result-codes.tsv")))), "\n")
	rig.Equal(t, len(rows), 185)
	var scenario strings.Builder
	for _, row := range rows {
		code, _, _ := strings.Cut(row, "\t")
		scenario.WriteString(
			"\n- {match: c" + code + "@example.com, timeline: [{do: bounce, vendors: {sp247: {code: " + code + "}}}]}")
	}
	r := rig.Start(t, "mailboxes:"+scenario.String())
	for _, row := range rows {
		code, description, _ := strings.Cut(strings.TrimSpace(row), "\t")
		r.Queue("c" + code + "@example.com")
		r.LinkStatus("c" + code + "@example.com").
			Has(`{"resultCode":` + code + `,"resultDescription":"` + description + `"}`)
	}
	r.Control("PUT", "/scenario",
		"mailboxes: [{match: '*', timeline: [{do: bounce, vendors: {sp247: {code: 1219}}}]}]").OK(400)
}

func TestLinkWaitsForStartTime(t *testing.T) {
	r := rig.Start(t, "")
	r.Queue("later@example.com", `"startTime":"2026-01-10T11:00:00+02:00"`)
	r.Queue("past@example.com", `"startTime":"2020-01-01T00:00:00Z"`)
	r.Queue("far@example.com", `"startTime":"9999-01-01T00:00:00Z"`)
	r.Advance("5d")
	r.LinkStatus("past@example.com").Has(`{"resultCode":1001,"timestamp":"2026-01-05T09:00:01Z"}`)
	r.LinkStatus("later@example.com").Has(`{"resultCode":1000}`)
	r.Advance("1s")
	r.LinkStatus("later@example.com").Has(`{"resultCode":1001,"timestamp":"2026-01-10T09:00:01Z"}`)
	r.LinkStatus("far@example.com").Has(`{"resultCode":1000}`)
}

func TestLinkExpiresByAbsoluteOverRelativeValidity(t *testing.T) {
	r := rig.Start(t, "")
	r.Queue("stuck+default@mockmail.test")
	r.Queue("stuck+relative@mockmail.test", `"relativeValidityTime":60000`, `"startTime":"2026-01-05T10:00:00Z"`)
	r.Queue("stuck+both@mockmail.test", `"relativeValidityTime":60000`, `"absoluteValidityTime":"2026-01-05T12:00:00Z"`)
	r.Queue("greylist@mockmail.test", `"relativeValidityTime":120000`)
	r.Advance("3d")
	for to, at := range map[string]string{
		"stuck+default": "07T09:00", "stuck+relative": "05T10:01", "stuck+both": "05T12:00", "greylist": "05T09:02",
	} {
		r.LinkStatus(to + "@mockmail.test").
			Has(`{"resultCode":1006,"resultDescription":"Expired","timestamp":"2026-01-` + at + `:00Z"}`)
	}
}

func TestLinkKeepsAStatusThirtyDays(t *testing.T) {
	r := rig.Start(t, "")
	r.LinkStatus("a@example.com").Is(404, rig.LinkError("3003", "Invalid messageId"))
	r.Queue("a@example.com")
	r.Advance("30d")
	r.LinkStatus("a@example.com").OK(200)
	r.Advance("1s")
	r.LinkStatus("a@example.com").Is(404, rig.LinkError("3003", "Invalid messageId"))
}

func TestLinkOtherReadings(t *testing.T) {
	r := rig.Start(t, "", rig.Shipped("other-readings"))
	r.Queue("a@example.com")
	r.Advance("42d")
	r.LinkStatus("a@example.com").OK(200)
	r.Advance("1s")
	r.LinkStatus("a@example.com").Is(404, rig.LinkError("3000", "Invalid messageId"))
	r.LinkStatus("unknown").Is(404, rig.LinkError("3000", "Invalid messageId"))
}

func TestLinkAdviceIsAFindingAndNoError(t *testing.T) {
	r := rig.Start(t, "")
	r.Queue("patient@example.com")
	for _, pause := range []string{"5m", "10m", "45m", "1h", "22h", "12h"} {
		r.Advance(pause)
		r.LinkStatus("patient@example.com").OK(200)
	}
	r.NoFindings()
	r.Advance("11h")
	r.LinkStatus("patient@example.com").OK(200)
	r.Found("sp247-polling-too-fast", "patient", "1h sooner")
	r.Queue("eager@example.com")
	r.Advance("4m59s")
	r.LinkStatus("eager@example.com").OK(200)
	r.Found("sp247-polling-too-fast", "eager", "1s sooner")
	for to, pauses := range map[string][]string{
		"first-hour@example.com": {"5m", "9m58s"}, "first-day@example.com": {"1h", "59m58s"},
	} {
		r.Queue(to)
		for _, pause := range pauses {
			r.Advance(pause)
			r.LinkStatus(to).OK(200)
		}
		r.Found("sp247-polling-too-fast", to, "2s sooner")
	}
	r.Queue("large@example.com", `"data":"Subject: s\r\n\r\n`+strings.Repeat("x", 20_000_000)+`"`)
	r.Found("sp247-large-request")
}

func TestLinkAddsMissingFromAndTo(t *testing.T) {
	r := rig.Start(t, "")
	m := rig.ReadMail(t, r.Source(r.Queue("a@example.com", `"toName":"x\r\nBcc: spy@example.com"`)))
	rig.Equal(t, m.Party("From"), mail.Address{Name: "Example Company", Address: "noreply@example.com"})
	rig.Equal(t, m.Party("To"), mail.Address{Name: "x Bcc: spy@example.com", Address: "a@example.com"})
	rig.Equal(t, m.Subject()+m.Header.Get("Bcc")+m.Leaves[0], "This is my test mailSee https://example.com/a.\r\n")
	rig.Equal(t, m.Header["Date"], []string{"Mon, 05 Jan 2026 09:00:00 +0000"})
	rig.Equal(t, regexp.MustCompile(`^<[^<>@ ]+@example\.com>$`).MatchString(m.Header.Get("Message-Id")), true)

	m = rig.ReadMail(t, r.Source(r.Queue("a@example.com", `"data":`+rig.Quote("From: own@example.org\n"+
		"To: list@example.org\nDate: 1 Jan 2026 00:00 +0100\nMessage-ID: <own@example.org>\n"+
		"Content-Type: text/html; charset=utf-8\nSubject: =?iso-8859-1?q?Gr=FC=DFe?=\n\nHej på dig"))))
	for name, own := range map[string]string{
		"From": "own@example.org", "To": "list@example.org", "Date": "1 Jan 2026 00:00 +0100",
		"Message-Id": "<own@example.org>", "Content-Type": "text/html; charset=utf-8",
	} {
		rig.Equal(t, m.Header[name], []string{own})
	}
	r.Get("/messages?limit=1").Lists("items", "subject", "Grüße")

	rig.Equal(t, rig.ReadMail(t, r.Source(r.Queue("a@example.com", `"data":"just words"`))).Leaves,
		[]string{"just words"})
	r.Found("broken-mime", "no readable header")

	rig.Equal(t, rig.ReadMail(t, r.Source(r.Queue("a@example.com", `"data":"\r\nHej på dig"`))).
		Header.Get("Content-Type"), "text/plain; charset=utf-8")
	r.Queue("fits@example.com", `"data":"\r\n`+strings.Repeat("x", 998)+`\r\n"`)
	r.Queue("long@example.com", `"data":"\r\n`+strings.Repeat("x", 999)+`\r\n"`)
	r.Get("/findings?code=broken-mime").Has(`{"items":[{"message":"~data for long@example.com has a line.*"},{}]}`)
}

func TestLinkTakesInternationalisedAddresses(t *testing.T) {
	r := rig.Start(t, "")
	id := r.Queue("用戶@例子.example", `"fromAddress":"jörg@bücher.example"`)
	r.Advance("1s")
	r.Message(id).Has(`{"from":"jörg@bücher.example","to":"用戶@例子.example","state":"delivered"}`)
	rig.Equal(t, rig.ReadMail(t, r.Source(id)).Party("To").Address, "用戶@例子.example")
}
