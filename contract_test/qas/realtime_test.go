package qas_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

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
	r := rig.Start(t, "{clock: {speed: 20}, mailboxes: [{match: jo@example.com, lookup: 4s}]}")
	r.Validate("warm-up@example.com")
	for address, lookup := range map[string]time.Duration{
		"jo@example.com": 4 * time.Second, "slow@mockmail.test": 5 * time.Second, // cut off by the timeout
	} {
		began := time.Now()
		r.Validate(address).OK(200)
		took := time.Since(began)
		if took < lookup/20 || took >= lookup {
			t.Errorf("%s took %s", address, took)
		}
	}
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
	for _, method := range []string{"POST", "PUT", "DELETE", "OPTIONS"} {
		got := r.Do(method, "/v2/validity/a@example.com?timeout=5&key=test-key", "")
		rig.Equal(t, got.Is(405, `{"error":"Method Not Allowed"}`).Header.Get("Allow"), "GET")
	}
	r.Do("GET", "/v2/validate/a@example.com", "").Is(404, `{"error":"Not Found"}`)
}

func TestQASSpeaksXMLOnRequest(t *testing.T) {
	r := rig.Start(t, "")
	const head, path = `<?xml version="1.0" encoding="UTF-8"?>` + "\n", "full@mockmail.test?timeout=5&key=test-key"
	for _, got := range []rig.Reply{
		r.Validity(path, "Accept", "application-xml"),
		r.Validity(path, "Accept", "application/json;q=0.5, application/xml"),
		r.Validity(path + "&accept-header=application-xml"),
		r.Validity(path + "&accept-header=Application-XML"),
		r.Validity(path+"&accept-header=application/xml", "Accept", "application/json"),
	} {
		rig.Equal(t, got.Header.Get("Content-Type")+got.Body, "application/xml"+head+
			"<validity><address>full@mockmail.test</address><result>undeliverable</result><full>true</full></validity>")
	}
	rig.Equal(t, r.Validate("<a&b@gmial.com>", "accept-header=application-xml").Body,
		head+"<validity><address>&lt;a&amp;b@gmial.com&gt;</address><result>undeliverable</result>"+
			"<corrections><correction>a&amp;b@gmail.com</correction>"+
			"<correction>a&amp;b@gmial.com</correction></corrections></validity>")
	rig.Equal(t, r.Validity("a?timeout=5", "Accept", "application/xml").OK(401).Body,
		head+"<error>Unauthorized</error>")
}

func TestQASWeighsTheAcceptHeader(t *testing.T) {
	r := rig.Start(t, "")
	for want, headers := range map[string][]string{
		"application/xml": {
			"Application/XML", "APPLICATION-XML", "application/xml; charset=UTF-8", "application/xml;",
			"*/*, application/xml",
			"application/xml, application/json", "application/json ; Q=0.5 , application/xml ; Q=0.6",
			"application/xml, text/xml, */*; q=0.01", "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8",
			`application/xml;q=0.5;charset="utf-8", application/json;q=0.4`,
		},
		"application/json": {
			"", "*/*", "text/html", "application/xhtml+xml", "Application/JSON, application/xml", "application/xml;Q=0",
			"application/xml;q=0.1, */*", "application/xml;q=0.5, application/*",
		},
	} {
		for _, accept := range headers {
			got := r.Validity("a@example.com?timeout=5&key=test-key", "Accept", accept).OK(200)
			rig.Equal(t, accept+": "+got.Header.Get("Content-Type"), accept+": "+want)
		}
	}
	twoLines := rig.Must(http.NewRequest("GET", r.URL+"/v2/validity/a@example.com?timeout=5&key=test-key", nil))
	twoLines.Header["Accept"] = []string{"application/json;q=0.1", "application/xml"}
	resp, err := r.Client.Do(twoLines)
	rig.NoError(t, err)
	defer resp.Body.Close()
	rig.Equal(t, resp.Header.Get("Content-Type"), "application/xml")
}

func TestQASHasTwoServers(t *testing.T) {
	r := rig.Start(t, "faults: [{vendor: qas, host: api2.qasemail.qas.com, status: 503}]")
	const query = "a@example.com?timeout=5&key=test-key"
	r.Validity(query, "Host", "api2.qasemail.qas.com").Is(503, `{"error":"Service Unavailable"}`)
	for host := range strings.FieldsSeq(`us2.api2.qasemail.qas.com ap02.us.qasemail.qas.com
		primary.api.leadspend.com secondary.api.leadspend.com`) {
		r.Validity(query, "Host", host).Is(200, `{"address":"a@example.com","result":"verified"}`)
		rig.Must(r.Try("GET", "/_mockmail/ca.pem", "", "Host", host)).Is(404, `{"error":"Not Found"}`)
	}
}

func TestQASAnswers202And500OnlyByAFault(t *testing.T) {
	r := rig.Start(t, "faults: [{recipient: 'later@*', status: 202}, {recipient: 'broken@*', status: 500}]")
	rig.Equal(t, r.Validate("later@example.com").OK(202).Body, "")
	r.Validate("broken@example.com").Is(500, `{"error":"Internal Server Error"}`)
	r.Validate("slow@mockmail.test").OK(200)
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
