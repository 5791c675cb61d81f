package contract_test

import (
	"strings"
	"testing"
)

func (r *rig) everest(body string, headers ...string) reply {
	r.t.Helper()
	return r.do("POST", "/webhooks/"+r.login.everestKey, body, headers...)
}

// post sends events, which Everest always answers with an empty 200.
func (r *rig) post(events ...string) {
	r.t.Helper()
	equal(r.t, r.everest("["+strings.Join(events, ",")+"]").ok(200).body, "")
}

// latestEvent asserts all of Everest's fields of the newest event, and which came from the cache.
func (r *rig) latestEvent(fields, cached string) {
	r.t.Helper()
	newest := r.get("/everest/events").part("items.0")
	newest.part("_mockmail.cached").is(200, "["+cached+"]")
	newest.is(200, "{"+fields+`,"_mockmail":`+newest.part("_mockmail").body+"}")
}

const (
	commonFields = `"from":"Jon Snow <jon@castleblack.com>","ip":"10.0.0.1","properties":{"walkers":true},"sendTime":1502401892060,
		"smtpFrom":"bounces@castleblack.com","smtpTo":"sam@citadel.edu","subject":"how's gilly?","tags":["ale","mutton"],"to":"Samuel Tarly <sam@citadel.edu>"`
	createdFields = `"event":"created","eventTime":1502401894063,"messageId":"m1",` + commonFields
	allCached     = `"from","ip","smtpFrom","smtpTo","subject","to","sendTime","tags","properties"`
)

func TestEverestTakesTheDocumentsEvent(t *testing.T) {
	r := start(t, "")
	r.post("{" + createdFields + "}")
	r.latestEvent(createdFields, "")
	r.noFindings()
}

func TestEverestTakesNineEventsAndEveryReservedField(t *testing.T) {
	r := start(t, "")
	const rest = `"eventTime":1502401894063,"attempts":2,"bounceCode":10,"deviceIP":"192.0.2.1","dkimDomain":"d","dkimResult":"pass","fblDomain":"f",
		"method":"http","reason":"r","smtpLog":"l","spfDomain":"s","spfResult":"fail","url":"u","userAgent":"a"`
	for _, event := range strings.Fields("created delivered deferred filtered bounced read click unsubscribed complained") {
		r.post(`{"event":"` + event + `",` + rest + `}`)
		r.latestEvent(`"event":"`+event+`",`+rest, "")
	}
	r.noFindings()
}

func TestEverestRefusesUnknownKeysAndMethods(t *testing.T) {
	r := start(t, "")
	r.do("POST", "/webhooks/"+strings.Repeat("f", 32), "[]").ok(404)
	equal(t, r.do("GET", "/webhooks/"+r.login.everestKey, "").ok(405).header.Get("Allow"), "POST")
}

func TestEverestDiscardsWholeBodiesInSilence(t *testing.T) {
	r := start(t, "")
	for body, reason := range map[string]string{
		`[{"event":"created","subject":"how\'s gilly?"}]`: "not JSON",
		`{"event":"created"}`:                             "an array",
		`"[{\"event\":\"created\"}]"`:                     "an array",
		`null`:                                            "not an array",
	} {
		equal(t, r.everest(body).ok(200).body, "")
		r.get("/everest/discards?limit=1").has(`{"items":[{"scope":"body","reason":"~.*` + reason + `.*"}]}`)
	}
	r.everest(`[{"event":"read"}]`, "Content-Type", "application/x-www-form-urlencoded").ok(200)
	r.found("everest-discard", "x-www-form-urlencoded")
	r.everest(`[{"event":"click"}]`, "Content-Type", "application/json; charset=utf-8").ok(200)
	r.get("/everest/events").lists("items", "event", "click")
}

func TestEverestDiscardsEventsAndFieldsByIndex(t *testing.T) {
	r := start(t, "")
	r.post(`{"event":"opened"}`, `7`, `{"Event":"read"}`, `{"event":"Read"}`,
		`{"event":"bounced","eventTime":"now","bounceCode":1.5,"subject":7,"tags":["a",null],"properties":[],"method":"phone","to":null,"from":"kept"}`)
	r.latestEvent(`"event":"bounced","eventTime":1767603600000,"from":"kept"`, "")
	r.get("/everest/discards?scope=event").lists("items", "index", "3 2 1 0")
	r.get("/everest/discards?scope=field").lists("items", "field", "method tags subject properties eventTime bounceCode").lists("items", "index", "4 4 4 4 4 4")
	r.found("everest-discard", "event 0", `did you mean "read"`)
}

func TestEverestCacheFillsLaterEventsOnly(t *testing.T) {
	r := start(t, "")
	r.post(`{"event":"deferred","messageId":"m1","eventTime":1502401894000,"subject":"not cached"}`, `{"event":"read","messageId":"m1","eventTime":1502401894001}`)
	r.post("{"+createdFields+"}", `{"event":"click","messageId":"m1","eventTime":1502401899000}`)
	r.latestEvent(`"event":"click","messageId":"m1","eventTime":1502401899000,`+commonFields, allCached)
	r.get("/everest/events?event=read").lists("items", "subject", "")

	r.post(`{"event":"read","messageId":"m1","subject":"own","tags":["own"],"properties":{"walkers":false,"new":1}}`, `{"event":"complained","messageId":"m1","properties":{"more":2}}`)
	r.get("/everest/events?limit=2").has(`{"items":[{"subject":"how's gilly?","properties":{"walkers":true,"more":2}},
		{"subject":"own","tags":["own"],"properties":{"walkers":false,"new":1}}]}`)
	r.post(`{"event":"delivered","messageId":"m1","ip":"10.0.0.2"}`, `{"event":"read","messageId":"m1"}`, `{"event":"read","messageId":"m2"}`)
	r.get("/everest/events?limit=2").lists("items", "ip", " 10.0.0.2").lists("items", "smtpTo", " sam@citadel.edu")
}

func TestEverestCorrelatesWithoutMessageID(t *testing.T) {
	r := start(t, "")
	const triple = `"ip":"10.0.0.1","to":"Samuel Tarly <sam@citadel.edu>","sendTime":1502401892060`
	r.post("{"+createdFields+"}", `{"event":"read",`+triple+`}`, `{"event":"read",`+strings.Replace(triple, "060", "061", 1)+`}`,
		`{"event":"read","messageId":"other",`+triple+`}`, `{"event":"read","ip":"10.0.0.1","sendTime":1502401892060}`)
	r.get("/everest/events").lists("items", "smtpTo", "   sam@citadel.edu sam@citadel.edu")
	r.get("/everest/timelines").has(`{"total":4}`)
	r.get("/everest/timelines?messageId=m1").lists("items.0.events", "event", "created read")
	r.post(`{"event":"read",`+strings.Replace(triple, "10.0.0.1", "10.0.0.2", 1)+`}`, `{"event":"read",`+strings.Replace(triple, "sam@", "tom@", 1)+`}`)
	r.get("/everest/timelines").has(`{"total":6}`)
}

func TestEverestMovesOtherKeysIntoProperties(t *testing.T) {
	r := start(t, "")
	r.post(`{"event":"created","campaign":"outer","big":12345678901234567890,"properties":{"campaign":"explicit"},"tags":"lone"}`)
	r.latestEvent(`"event":"created","eventTime":1767603600000,"tags":["lone"],"properties":{"campaign":"explicit","big":12345678901234567890}`, "")
}

func TestEverestSumsUpDataQuality(t *testing.T) {
	r := start(t, "")
	r.post("{"+createdFields+"}", `{"event":"read","messageId":"m1","eventTime":1502401894,"deviceIp":"192.0.2.1"}`, `{"event":"opened"}`, `{"event":"click","to":"a","ip":"::1"}`)
	r.get("/everest/quality").is(200, `{"events":3,"discards":1,"times_in_seconds":1,
		"missing":{"eventTime":1,"messageId":1,"from":1,"sendTime":1,"smtpFrom":1,"smtpTo":1,"subject":1},
		"near_misses":[{"sent":"deviceIp","meant":"deviceIP","count":1},{"sent":"opened","meant":"read","count":1}]}`)
	r.get("/everest/timelines?messageId=m1").lists("items.0.events", "eventTime", "1502401894 1502401894063")
	r.found("everest-time-in-seconds", "eventTime of event 1")
	r.found("everest-near-miss", "deviceIp")
	r.found("everest-bad-ip", "::1")
	r.post(`{"event":"read","sendTime":1502401894063000}`)
	r.found("everest-time-too-large", "sendTime")
}

func TestEverestTakesBatchesOfThousands(t *testing.T) {
	r := start(t, "")
	r.post(repeat(5000, `{"event":"created","messageId":"m%d","subject":"s%d"},{"event":"read","messageId":"m%d"}`))
	r.get("/everest/events?limit=1").has(`{"total":10000,"dropped":0,"items":[{"event":"read","subject":"s4999"}]}`)
}

func TestEverestAccountsAreApartAndMayNeedAToken(t *testing.T) {
	r := start(t, "vendors: {everest: {accounts: [{integration_key: "+strings.Repeat("b", 32)+", token: secret}]}}")
	r.post("{" + createdFields + "}")
	r.login.everestKey = strings.Repeat("b", 32)
	r.everest(`[{"event":"click"}]`).ok(401)
	r.everest(`[{"event":"click"}]`, "Authorization", "Bearer wrong").ok(401)
	r.everest(`[{"event":"read","messageId":"m1"}]`, "Authorization", "Bearer secret").ok(200)
	r.get("/everest/events").lists("items", "event", "read created").lists("items", "ip", " 10.0.0.1")
}

func TestEverestOtherReadings(t *testing.T) {
	r := start(t, "", shipped("other-readings"))
	r.post(`{"event":"read"}`)
	r.everest(`[{"event":"click"},{"event":"open"}]`).is(400, `{"errors":[{"scope":"event","index":1,"reason":"unknown event \"open\"; did you mean \"read\"?"}]}`)
	r.get("/everest/events").lists("items", "event", "click read")
}
