package contract_test

import (
	"net/url"
	"strings"
	"testing"
)

func (r *rig) validate(address string, params ...string) reply {
	r.t.Helper()
	return r.validity(url.PathEscape(address) + "?" + strings.Join(append(params, "timeout=5", "key="+r.login.qasKey), "&"))
}

func (r *rig) validity(rest string, headers ...string) reply {
	r.t.Helper()
	return r.do("GET", "/v2/validity/"+rest, "", headers...)
}

// verdicts asserts the whole verbose reply for each address.
func (r *rig) verdicts(want map[string]string) {
	r.t.Helper()
	for address, fields := range want {
		r.validate(address, "verbose_output=true").is(200, `{"address":`+quote(address)+`,`+fields+`}`)
	}
}

func verdict(result, detail string) string {
	return `"result":"` + result + `","verbose_output":"` + detail + `"`
}

func TestQASAnswersTheDocumentsExamples(t *testing.T) {
	r := start(t, "")
	got := r.validity("fake-address@example.com?timeout=5&key=test-key").is(200, `{"address":"fake-address@example.com","result":"undeliverable"}`)
	equal(t, got.header.Get("Content-Type"), "application/json")
	r.validity("fake%20address@gmal.com?timeout=5&key=test-key").
		is(200, `{"address":"fake address@gmal.com","result":"undeliverable","corrections":["fakeaddress@gmail.com","fakeaddress@gmal.com"]}`)
	r.noFindings()
}

func TestQASJudgesAddressesWithoutAScenario(t *testing.T) {
	r := start(t, "")
	syntax, technical, office := verdict("undeliverable", "syntaxFailure"), verdict("illegitimate", "roleAccount"), verdict("verified", "verified")+`,"role":true`
	r.verdicts(map[string]string{
		"Jo@Example.com": verdict("verified", "verified"), "nobody": syntax, "a@b": syntax, "@example.com": syntax, "a@-x.com": syntax,
		strings.Repeat("a", 64) + "@example.com": verdict("verified", "verified"), strings.Repeat("a", 65) + "@example.com": syntax,
		"postmaster@example.com": technical, "Abuse@example.com": technical, "spam@example.com": technical,
		"sales@example.com": office, "support@example.com": office, "info+x@example.com": office, "legal@example.com": office, "inquiries@example.com": office,
		"jo@mailinator.com": verdict("disposable", "disposable"), "jo@team.mailinator.com": verdict("disposable", "disposable"),
	})
}

func TestQASAgreesWithTheBuiltInMailboxes(t *testing.T) {
	r := start(t, "")
	r.verdicts(map[string]string{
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
	r := start(t, `mailboxes:
  - {match: postmaster@ours.example, validity: verified}
  - {match: "*@gmial.com", validity: verified}
  - {match: "*@gone.example", validity: unreachable, detail: unresolvable}
  - {match: "*@off.example", timeline: [{do: bounce, code: 550, status: 5.2.1}]}
  - {match: "*@mailinator.com", like: bounce}`)
	r.verdicts(map[string]string{
		"postmaster@ours.example": verdict("verified", "verified"),
		"jo@gmial.com":            verdict("verified", "verified"),
		"jo@gone.example":         verdict("unreachable", "unresolvable"),
		"sales@off.example":       verdict("undeliverable", "mailboxDisabled") + `,"role":true`,
		"jo@mailinator.com":       verdict("undeliverable", "mailboxDoesNotExist"),
	})
}

func TestQASCorrectsSlips(t *testing.T) {
	r := start(t, "")
	for typed, meant := range map[string]string{
		"jo@hotmial.com": "jo@hotmail.com", "jo@gmai.com": "jo@gmail.com", "jo@yahooo.com": "jo@yahoo.com", "jo@gmail.con": "jo@gmail.com",
		"jo@outlok.com": "jo@outlook.com", "jo@gnail.com": "jo@gmail.com", "jo@hotmial.co.uk": "jo@hotmail.co.uk",
		"jo@gmail.coml": "jo@gmail.com", "jo@gmail.co": "jo@gmail.com", "jo@gmai.l.com": "jo@gmail.com", "jo@yahoo.couk": "jo@yahoo.co.uk", "jo@hotmeil.cmo": "jo@hotmail.com",
	} {
		r.verdicts(map[string]string{typed: verdict("illegitimate", "typoDomain") + `,"corrections":["` + meant + `"]`})
	}
	for _, typed := range []string{
		"jo@gmail,com", "jo@gmail", "jo@gmailcom", "jo@@gmail.com", "jo@gmail..com", "jo.@gmail.com.", " jo@gmail.com", "jo at gmail.com",
		"jogmail.com", "Jo <jo@gmail.com>", "mailto:jo@gmail.com", "jo@gmail.c", "jo@gmail.com;Jo", "jo@gmail.com thanks", "Jo Smith jo@gmail.com", "jo@gmail .com",
	} {
		r.validate(typed).has(`{"result":"undeliverable","corrections":["jo@gmail.com"]}`)
	}
}

func TestQASLeavesRealDomainsAlone(t *testing.T) {
	r := start(t, "")
	for _, domain := range strings.Fields("gmail.com mail.com ymail.com email.com gmx.net gmx.com hotmail.de yahoo.co.jp live.co.uk aon.com life.com cloud.com foxmail.com " +
		"grail.com yazoo.com alo.com mns.com yandex.eu yahoo.cn") {
		r.verdicts(map[string]string{"jo@" + domain: verdict("verified", "verified")})
	}
}

func TestQASClearsDeadCorrections(t *testing.T) {
	r := start(t, `mailboxes: [{match: gone@gmail.com, like: bounce}, {match: "*@gmal.com", like: stuck}]`)
	r.validate("j o@gmal.com").has(`{"corrections":["jo@gmail.com"]}`)
	r.validate("go ne@gmal.com").is(200, `{"address":"go ne@gmal.com","result":"undeliverable"}`)
}

func TestQASTakesTheAddressRawOrEncoded(t *testing.T) {
	r := start(t, "")
	for path, address := range map[string]string{
		"a+b@example.com": "a+b@example.com", "a%2Bb%40example.com": "a+b@example.com", "a%2Fb@example.com": "a/b@example.com",
		"a//b@example.com": "a//b@example.com", "a%2540@example.com": "a%40@example.com",
	} {
		r.validity(path+"?timeout=5&key=test-key").is(200, `{"address":"`+address+`","result":"verified"}`)
	}
}

func TestQASTimeoutIsRequiredAndClamped(t *testing.T) {
	r := start(t, `mailboxes: [{match: 3@example.com, lookup: 3s}, {match: 4@example.com, lookup: 3001ms}, {match: 15@example.com, lookup: 15s}, {match: 16@example.com, lookup: 15001ms}]`)
	for _, query := range []string{"", "&timeout=", "&timeout=5.5", "&timeout=5s"} {
		r.validity("a@example.com?key=test-key"+query).is(400, `{"error":"~.*timeout.*"}`)
	}
	r.validity("?key=test-key&timeout=5").ok(400)
	for query, ranOut := range map[string]string{
		"3@example.com?timeout=-1": "", "4@example.com?timeout=1": "true", "4@example.com?timeout=4": "",
		"15@example.com?timeout=99999999999999999999": "", "16@example.com?timeout=60": "true",
	} {
		equal(t, query+r.validity(query+"&key=test-key").ok(200).at("timeout"), query+ranOut)
	}
}

func TestQASWaitsInRealTimeDividedBySpeed(t *testing.T) {
	r := start(t, "clock: {speed: 100}")
	r.validate("slow@mockmail.test").has(`{"timeout":true}`)
	equal(t, r.get("/clock").at("now") >= "2026-01-05T09:00:05", true)
}

func TestQASRetryClearsAGreylisting(t *testing.T) {
	r := start(t, "")
	r.validate("greylist@mockmail.test").has(`{"result":"unknown","retry":300}`)
	r.validate("stuck@mockmail.test")
	r.advance("4m59s")
	r.noFindings()
	r.validate("greylist@mockmail.test").has(`{"result":"unknown","retry":1}`)
	r.found("qas-retry-too-soon", "greylist@mockmail.test")
	r.advance("1s")
	r.validate("greylist@mockmail.test").is(200, `{"address":"greylist@mockmail.test","result":"verified"}`)
	r.validate("stuck@mockmail.test").has(`{"result":"unreachable","retry":300}`)
	r.get("/findings").has(`{"total":1}`)
}

func TestQASRefusesBadKeysAndMethods(t *testing.T) {
	r := start(t, "")
	for _, got := range []reply{
		r.validity("a@example.com?timeout=5"), r.validity("a@example.com?timeout=5&key=wrong", "Referer", "http://localhost/"),
		r.validity("a@example.com?timeout=5", "Authorization", basic("test", "test")),
	} {
		contains(t, got.is(401, `{"error":"Unauthorized"}`).header.Get("WWW-Authenticate"), "realm")
	}
	equal(t, r.do("POST", "/v2/validity/a@example.com?timeout=5&key=test-key", "").ok(405).header.Get("Allow"), "GET")
	r.do("GET", "/v2/validate/a@example.com", "").ok(404)
}

func TestQASSpeaksXMLOnRequest(t *testing.T) {
	r := start(t, "")
	const head, path = `<?xml version="1.0" encoding="UTF-8"?>` + "\n", "full@mockmail.test?timeout=5&key=test-key"
	for _, got := range []reply{
		r.validity(path, "Accept", "application-xml"), r.validity(path, "Accept", "application/json;q=0.5, application/xml"),
		r.validity(path + "&accept-header=application-xml"), r.validity(path+"&accept-header=application/xml", "Accept", "application/json"),
	} {
		equal(t, got.header.Get("Content-Type")+got.body, "application/xml"+head+"<validity><address>full@mockmail.test</address><result>undeliverable</result><full>true</full></validity>")
	}
	equal(t, r.validate("<a&b@gmial.com>", "accept-header=application-xml").body, head+"<validity><address>&lt;a&amp;b@gmial.com&gt;</address><result>undeliverable</result>"+
		"<corrections><correction>a&amp;b@gmail.com</correction><correction>a&amp;b@gmial.com</correction></corrections></validity>")
	r.validity(path, "Accept", "application/json, application/xml").has(`{"full":true}`)
	equal(t, r.validity("a?timeout=5", "Accept", "application/xml").ok(401).body, head+"<error>Unauthorized</error>")
}

func TestQASAdmitsBrowsersByRefererWithinAQuota(t *testing.T) {
	r := start(t, "vendors: {qas: {referer_quota: {requests: 2, per: 1h}}}")
	from := func(page string) reply {
		return r.validity("a@example.com?timeout=5", "Referer", page, "Origin", "http://localhost:3000")
	}
	from("http://localhost.evil.example/").ok(401)
	equal(t, from("http://localhost:3000/signup").ok(200).header.Get("Access-Control-Allow-Origin"), "*")
	from("https://LOCALHOST/").ok(200)
	equal(t, from("http://localhost/").ok(429).header.Get("Retry-After"), "3600")
	r.validate("a@example.com").ok(200)
	r.advance("1h")
	from("http://localhost/").ok(200)
}

func TestQASJSONPChecksTheCallbacksName(t *testing.T) {
	r := start(t, "")
	got := r.validate("a@example.com", "callback=app.done_1")
	equal(t, got.body, `app.done_1({"address":"a@example.com","result":"verified"});`)
	contains(t, got.header.Get("Content-Type"), "javascript")
	for _, name := range []string{"alert(1)//", "<script>", "1a", ""} {
		lacks(t, r.validate("a@example.com", "callback="+url.QueryEscape(name)).ok(400).body, "alert", "<script>")
	}
	r.validity("a@example.com?timeout=5&callback=done").is(401, `{"error":"Unauthorized"}`)
}

func TestQASHasTwoServers(t *testing.T) {
	r := start(t, "faults: [{vendor: qas, host: api2.qasemail.qas.com, status: 503}, {vendor: qas, recipient: 'later@*', status: 202}]")
	r.validity("a@example.com?timeout=5&key=test-key", "Host", "api2.qasemail.qas.com").is(503, `{"error":"Service Unavailable"}`)
	r.validity("a@example.com?timeout=5&key=test-key", "Host", "us2.api2.qasemail.qas.com").has(`{"result":"verified"}`)
	equal(t, r.validate("later@example.com").ok(202).body, "")
}

func TestQASOtherReadings(t *testing.T) {
	r := start(t, "", shipped("other-readings"))
	r.validity("a@example.com", "Authorization", basic("test", "test")).has(`{"result":"verified"}`)
	r.validity("a@example.com", "Authorization", basic("test", "wrong")).ok(401)
	for _, end := range []string{"\n", "\r"} {
		equal(t, r.roundTrip("email"+end+"a@example.com"+end), resultHeader+`"a@example.com","verified",""`+"\r\n")
	}
}
