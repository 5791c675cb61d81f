package qas_test

import (
	"net/url"
	"strings"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

// verdicts asserts the whole verbose reply for each address.
func verdicts(r *rig.Rig, want map[string]string) {
	r.T.Helper()
	for address, fields := range want {
		r.Validate(address, "verbose_output=true").Is(200, `{"address":`+rig.Quote(address)+`,`+fields+`}`)
	}
}

func verdict(result, detail string) string {
	return `"result":"` + result + `","verbose_output":"` + detail + `"`
}

func TestQASAnswersTheDocumentsExamples(t *testing.T) {
	r := rig.Start(t, "")
	got := r.Validity("fake-address@example.com?timeout=5&key=test-key").
		Is(200, `{"address":"fake-address@example.com","result":"undeliverable"}`)
	rig.Equal(t, got.Header.Get("Content-Type"), "application/json")
	r.Validity("fake%20address@gmal.com?timeout=5&key=test-key").
		Is(200, `{"address":"fake address@gmal.com","result":"undeliverable",`+
			`"corrections":["fakeaddress@gmail.com","fakeaddress@gmal.com"]}`)
	r.NoFindings()
}

func TestQASJudgesAddressesWithoutAScenario(t *testing.T) {
	r := rig.Start(t, "")
	syntax, technical, office := verdict("undeliverable", "syntaxFailure"), verdict("illegitimate",
		"roleAccount"), verdict("verified", "verified")+`,"role":true`
	verdicts(r, map[string]string{
		"Jo@Example.com": verdict("verified", "verified"), "nobody": syntax,
		"a@b": syntax, "@example.com": syntax, "a@-x.com": syntax,
		strings.Repeat("a", 64) + "@example.com": verdict("verified", "verified"),
		strings.Repeat("a", 65) + "@example.com": syntax,
		"postmaster@example.com":                 technical,
		"Abuse@example.com":                      technical, "spam@example.com": technical,
		"sales@example.com": office, "support@example.com": office,
		"info+x@example.com": office, "legal@example.com": office, "inquiries@example.com": office,
		"jo@mailinator.com":      verdict("disposable", "disposable"),
		"jo@team.mailinator.com": verdict("disposable", "disposable"),
	})
}

func TestQASAgreesWithTheBuiltInMailboxes(t *testing.T) {
	r := rig.Start(t, "")
	verdicts(r, map[string]string{
		"bounce@mockmail.test":      verdict("undeliverable", "mailboxDoesNotExist"),
		"full@mockmail.test":        verdict("undeliverable", "mailboxFull") + `,"full":true`,
		"late-bounce@mockmail.test": verdict("unknown", "acceptAll"),
		"blocked@mockmail.test":     verdict("verified", "verified"),
		"greylist@mockmail.test":    verdict("unknown", "unknown") + `,"retry":300`,
		"stuck@mockmail.test":       verdict("unreachable", "unreachable") + `,"retry":300`,
		"click@mockmail.test":       verdict("verified", "verified"),
		"disposable@mockmail.test":  verdict("disposable", "disposable"),
		"spamtrap@mockmail.test":    verdict("illegitimate", "illegitimate"),
		"slow@mockmail.test":        verdict("unknown", "timeout") + `,"timeout":true,"retry":60`,
	})
}

func TestQASLetsTheScenarioDecide(t *testing.T) {
	r := rig.Start(t, `mailboxes:
  - {match: postmaster@ours.example, validity: verified}
  - {match: "*@gmial.com", validity: verified}
  - {match: "*@gone.example", validity: unreachable, detail: unresolvable}
  - {match: "*@off.example", timeline: [{do: bounce, code: 550, status: 5.2.1}]}
  - {match: "*@mailinator.com", like: bounce}`)
	verdicts(r, map[string]string{
		"postmaster@ours.example": verdict("verified", "verified"),
		"jo@gmial.com":            verdict("verified", "verified"),
		"jo@gone.example":         verdict("unreachable", "unresolvable"),
		"sales@off.example":       verdict("undeliverable", "mailboxDisabled") + `,"role":true`,
		"jo@mailinator.com":       verdict("undeliverable", "mailboxDoesNotExist"),
	})
}

func TestQASTakesTheAddressRawOrEncoded(t *testing.T) {
	r := rig.Start(t, "")
	for path, address := range map[string]string{
		"a+b@example.com":     "a+b@example.com",
		"a%2Bb%40example.com": "a+b@example.com", "a%2Fb@example.com": "a/b@example.com",
		"a//b@example.com": "a//b@example.com", "a%2540@example.com": "a%40@example.com",
	} {
		r.Validity(path+"?timeout=5&key=test-key").Is(200, `{"address":"`+address+`","result":"verified"}`)
	}
}

func TestQASTimeoutIsRequiredAndClamped(t *testing.T) {
	r := rig.Start(t, `mailboxes: [{match: 3@example.com, lookup: 3s}, {match: 4@example.com, `+
		`lookup: 3001ms}, {match: 15@example.com, lookup: 15s}, {match: 16@example.com, lookup: 15001ms}]`)
	for _, query := range []string{"", "&timeout=", "&timeout=5.5", "&timeout=5s"} {
		r.Validity("a@example.com?key=test-key"+query).Is(400, `{"error":"~.*timeout.*"}`)
	}
	r.Validity("?key=test-key&timeout=5").OK(400)
	for query, ranOut := range map[string]string{
		"3@example.com?timeout=-1": "", "4@example.com?timeout=1": "true", "4@example.com?timeout=4": "",
		"15@example.com?timeout=99999999999999999999": "", "16@example.com?timeout=60": "true",
	} {
		rig.Equal(t, query+r.Validity(query+"&key=test-key").OK(200).At("timeout"), query+ranOut)
	}
}

func TestQASWaitsInRealTimeDividedBySpeed(t *testing.T) {
	r := rig.Start(t, "clock: {speed: 100}")
	r.Validate("slow@mockmail.test").Has(`{"timeout":true}`)
	rig.Equal(t, r.Get("/clock").At("now") >= "2026-01-05T09:00:05", true)
}

func TestQASRetryClearsAGreylisting(t *testing.T) {
	r := rig.Start(t, "")
	r.Validate("greylist@mockmail.test").Has(`{"result":"unknown","retry":300}`)
	r.Validate("stuck@mockmail.test")
	r.Advance("4m59s")
	r.NoFindings()
	r.Validate("greylist@mockmail.test").Has(`{"result":"unknown","retry":1}`)
	r.Found("qas-retry-too-soon", "greylist@mockmail.test")
	r.Advance("1s")
	r.Validate("greylist@mockmail.test").Is(200, `{"address":"greylist@mockmail.test","result":"verified"}`)
	r.Validate("stuck@mockmail.test").Has(`{"result":"unreachable","retry":300}`)
	r.Get("/findings").Has(`{"total":1}`)
}

func TestQASRefusesBadKeysAndMethods(t *testing.T) {
	r := rig.Start(t, "")
	for _, got := range []rig.Reply{
		r.Validity("a@example.com?timeout=5"),
		r.Validity("a@example.com?timeout=5&key=wrong", "Referer", "http://localhost/"),
		r.Validity("a@example.com?timeout=5", "Authorization", rig.Basic("test", "test")),
	} {
		rig.Contains(t, got.Is(401, `{"error":"Unauthorized"}`).Header.Get("WWW-Authenticate"), "realm")
	}
	rig.Equal(t,
		r.Do("POST", "/v2/validity/a@example.com?timeout=5&key=test-key", "").OK(405).Header.Get("Allow"), "GET")
	r.Do("GET", "/v2/validate/a@example.com", "").OK(404)
}

func TestQASSpeaksXMLOnRequest(t *testing.T) {
	r := rig.Start(t, "")
	const head, path = `<?xml version="1.0" encoding="UTF-8"?>` + "\n", "full@mockmail.test?timeout=5&key=test-key"
	for _, got := range []rig.Reply{
		r.Validity(path, "Accept", "application-xml"),
		r.Validity(path, "Accept", "application/json;q=0.5, application/xml"),
		r.Validity(path + "&accept-header=application-xml"),
		r.Validity(path+"&accept-header=application/xml", "Accept", "application/json"),
	} {
		rig.Equal(t, got.Header.Get("Content-Type")+got.Body, "application/xml"+head+
			"<validity><address>full@mockmail.test</address><result>undeliverable</result><full>true</full></validity>")
	}
	rig.Equal(t, r.Validate("<a&b@gmial.com>", "accept-header=application-xml").Body,
		head+"<validity><address>&lt;a&amp;b@gmial.com&gt;</address><result>undeliverable</result>"+
			"<corrections><correction>a&amp;b@gmail.com</correction>"+
			"<correction>a&amp;b@gmial.com</correction></corrections></validity>")
	r.Validity(path, "Accept", "application/json, application/xml").Has(`{"full":true}`)
	rig.Equal(t, r.Validity("a?timeout=5", "Accept", "application/xml").OK(401).Body,
		head+"<error>Unauthorized</error>")
}

func TestQASAdmitsBrowsersByRefererWithinAQuota(t *testing.T) {
	r := rig.Start(t, "vendors: {qas: {referer_quota: {requests: 2, per: 1h}}}")
	from := func(page string) rig.Reply {
		return r.Validity("a@example.com?timeout=5", "Referer", page, "Origin", "http://localhost:3000")
	}
	from("http://localhost.evil.example/").OK(401)
	rig.Equal(t, from("http://localhost:3000/signup").OK(200).Header.Get("Access-Control-Allow-Origin"), "*")
	from("https://LOCALHOST/").OK(200)
	rig.Equal(t, from("http://localhost/").OK(429).Header.Get("Retry-After"), "3600")
	r.Validate("a@example.com").OK(200)
	r.Advance("1h")
	from("http://localhost/").OK(200)
}

func TestQASJSONPChecksTheCallbacksName(t *testing.T) {
	r := rig.Start(t, "")
	got := r.Validate("a@example.com", "callback=app.done_1")
	rig.Equal(t, got.Body, `app.done_1({"address":"a@example.com","result":"verified"});`)
	rig.Contains(t, got.Header.Get("Content-Type"), "javascript")
	for _, name := range []string{"alert(1)//", "<script>", "1a", ""} {
		rig.Lacks(t, r.Validate("a@example.com", "callback="+url.QueryEscape(name)).OK(400).Body, "alert", "<script>")
	}
	r.Validity("a@example.com?timeout=5&callback=done").Is(401, `{"error":"Unauthorized"}`)
}

func TestQASHasTwoServers(t *testing.T) {
	r := rig.Start(t, "faults: [{vendor: qas, host: api2.qasemail.qas.com, "+
		"status: 503}, {vendor: qas, recipient: 'later@*', status: 202}]")
	r.Validity("a@example.com?timeout=5&key=test-key", "Host", "api2.qasemail.qas.com").
		Is(503, `{"error":"Service Unavailable"}`)
	r.Validity("a@example.com?timeout=5&key=test-key", "Host", "us2.api2.qasemail.qas.com").Has(`{"result":"verified"}`)
	rig.Equal(t, r.Validate("later@example.com").OK(202).Body, "")
}

func TestQASOtherReadings(t *testing.T) {
	r := rig.Start(t, "", rig.Shipped("other-readings"))
	r.Validity("a@example.com", "Authorization", rig.Basic("test", "test")).Has(`{"result":"verified"}`)
	r.Validity("a@example.com", "Authorization", rig.Basic("test", "wrong")).OK(401)
	for _, end := range []string{"\n", "\r"} {
		rig.Equal(t, r.RoundTrip("email"+end+"a@example.com"+end),
			rig.ResultHeader+`"a@example.com","verified",""`+"\r\n")
	}
}
