package everest_test

import (
	"bytes"
	"compress/gzip"
	"strings"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func TestEverestTakesTheDocumentsEvent(t *testing.T) {
	r := rig.Start(t, "")
	r.Post("{" + rig.CreatedFields + "}")
	r.LatestEvent(rig.CreatedFields, "")
	r.NoFindings()
}

func TestEverestReadsEscapedKeysAndStrings(t *testing.T) {
	r := rig.Start(t, "")
	r.Post(`{"\u0065vent":"cre\u0061ted","message\u0049d":"\u003Cm\u002B1\u003E","smtpTo":"a\u002Bb@example.com",
		"subject":"how\u0027s \ud83d\ude00\/","t\u0061gs":"\u0061le","pr\u006fperties":{"\u006b":"explicit"},"k":1}`,
		`{"event":"unsubscribed","messageId":"<m+1>","smtpTo":"a+b@example.com","method":"htt\u0070"}`)
	r.LatestEvent(`"event":"unsubscribed","eventTime":1767603600000,"messageId":"<m+1>","smtpTo":"a+b@example.com",
		"method":"http","subject":"how's 😀/","tags":["ale"],"properties":{"k":"explicit"}`,
		`"subject","tags","properties"`)
	r.NoFindings()
}

func TestEverestTakesNineEventsAndEveryReservedField(t *testing.T) {
	r := rig.Start(t, "")
	const rest = `"eventTime":1502401894063,"messageId":"m1","attempts":2,"bounceCode":10,
		"deviceIP":"192.0.2.1","dkimDomain":"d","dkimResult":"pass","fblDomain":"f",
		"method":"http","reason":"r","smtpLog":"l","spfDomain":"s","spfResult":"fail","url":"u","userAgent":"a",` +
		rig.CommonFields
	for _, event := range strings.Fields(
		"created delivered deferred filtered bounced read click unsubscribed complained") {
		r.Post(`{"event":"` + event + `",` + rest + `}`)
		r.LatestEvent(`"event":"`+event+`",`+rest, "")
	}
	r.NoFindings()
}

func TestEverestAnswersUnderBothHostNames(t *testing.T) {
	r := rig.Start(t, "")
	for _, host := range []string{"analytics.250ok.com", "webhook.everest.validity.com"} {
		r.Everest(`[{"event":"read","messageId":"m1"}]`, "Host", host).OK(200)
		r.Do("GET", "/elsewhere", "", "Host", host).OK(404)
	}
	r.Get("/requests").Lists("items", "vendor", "everest everest everest everest")
	r.Get("/everest/events").Has(`{"total":2}`)
}

func TestEverestRefusesUnknownKeysAndMethods(t *testing.T) {
	r := rig.Start(t, "")
	r.Do("POST", "/webhooks/"+strings.Repeat("f", 32), "[]").OK(404)
	rig.Equal(t, r.Do("GET", "/webhooks/"+r.Login.EverestKey, "").OK(405).Header.Get("Allow"), "POST")
}

func TestEverestDiscardsWholeBodiesInSilence(t *testing.T) {
	r := rig.Start(t, "")
	for body, reason := range map[string]string{
		`[{"event":"created"},{"event":"read"`: "not JSON",
		`event=created`:                        "not JSON",
		`{"event":"created"}`:                  "an array",
		`"[{\"event\":\"created\"}]"`:          "an array",
		`null`:                                 "not an array",
	} {
		rig.Equal(t, r.Everest(body).OK(200).Body, "")
		r.Get("/everest/discards?limit=1").Has(`{"items":[{"scope":"body","reason":"~.*` + reason + `.*"}]}`)
	}
	r.Everest(`[{"event":"read"}]`, "Content-Type", "application/x-www-form-urlencoded").OK(200)
	r.Found("everest-discard", "x-www-form-urlencoded")
	r.Everest(`[{"event":"read"}]`, "Content-Type", "").OK(200)
	r.Everest(`[{"event":"click"}]`, "Content-Type", "application/json; charset=utf-8").OK(200)
	r.Get("/everest/events").Lists("items", "event", "click")
}

func TestEverestDiscardsTheDocumentsExampleAsPrinted(t *testing.T) {
	r := rig.Start(t, "")
	r.Post("{" + strings.Replace(rig.CreatedFields, "how's", `how\'s`, 1) + "}")
	r.Get("/everest/events").Has(`{"total":0}`)
	r.Found("everest-discard", "the whole body", "not JSON")
}

func TestEverestDiscardsABodyWithAByteOrderMarkOrGzip(t *testing.T) {
	r := rig.Start(t, "")
	const batch = `[{"event":"read","messageId":"m1"}]`
	var packed bytes.Buffer
	packer := gzip.NewWriter(&packed)
	rig.Must(packer.Write([]byte(batch)))
	rig.NoError(t, packer.Close())
	r.Everest("\uFEFF" + batch).OK(200)
	r.Everest(packed.String(), "Content-Encoding", "gzip").OK(200)
	r.Get("/everest/discards").Lists("items", "scope", "body body")
	r.Get("/everest/events").Has(`{"total":0}`)
}

func TestEverestDiscardsEventsAndFieldsByIndex(t *testing.T) {
	r := rig.Start(t, "")
	r.Post(`{"event":"opened"}`, `7`, `{"Event":"read"}`, `{"event":"Read"}`,
		`{"event":"bounced","eventTime":"now","bounceCode":1.5,"subject":7,`+
			`"tags":["a",null],"properties":[],"method":"phone","to":null,"from":"kept"}`)
	r.LatestEvent(`"event":"bounced","eventTime":1767603600000,"from":"kept"`, "")
	r.Get("/everest/events").Has(`{"total":1}`)
	r.Get("/everest/discards?scope=event").Lists("items", "index", "3 2 1 0")
	r.Get("/everest/discards?scope=field").Lists("items", "field",
		"method tags subject properties eventTime bounceCode").Lists("items", "index", "4 4 4 4 4 4")
	r.Found("everest-discard", "event 0", `did you mean "read"`)
}

func TestEverestCachesTheCommonFieldsOfCreatedAndDeliveredAlone(t *testing.T) {
	r := rig.Start(t, "")
	for _, event := range strings.Fields(
		"created delivered deferred filtered bounced read click unsubscribed complained") {
		id := `"messageId":"` + event + `"`
		r.Post(`{"event":"`+event+`","eventTime":1502401894063,"attempts":2,"smtpLog":"l",`+id+","+rig.CommonFields+"}",
			`{"event":"read",`+id+`}`)
		read := `"event":"read","eventTime":1767603600000,` + id
		if event == "created" || event == "delivered" {
			r.LatestEvent(read+","+rig.CommonFields, rig.AllCached)
		} else {
			r.LatestEvent(read, "")
		}
	}
}

func TestEverestCacheFillsLaterEventsOnly(t *testing.T) {
	r := rig.Start(t, "")
	r.Post(`{"event":"deferred","messageId":"m1","eventTime":1502401894000,"subject":"not cached"}`,
		`{"event":"read","messageId":"m1","eventTime":1502401894001}`)
	r.Post("{"+rig.CreatedFields+"}", `{"event":"click","messageId":"m1","eventTime":1502401899000}`)
	r.LatestEvent(`"event":"click","messageId":"m1","eventTime":1502401899000,`+rig.CommonFields, rig.AllCached)
	r.Get("/everest/events?event=read").Lists("items", "subject", "")
	r.Get("/everest/events?event=deferred").Lists("items", "from", "")

	r.Post(`{"event":"read","messageId":"m1","subject":"own","tags":["own"],"properties":{"walkers":false,"new":1}}`,
		`{"event":"complained","messageId":"m1","properties":{"more":2}}`)
	r.Get("/everest/events?limit=2").Has(`{"items":[{"subject":"how's gilly?","properties":{"walkers":true,"more":2}},
		{"subject":"own","tags":["own"],"properties":{"walkers":false,"new":1}}]}`)
	r.Post(`{"event":"delivered","messageId":"m1","ip":"10.0.0.2"}`,
		`{"event":"read","messageId":"m1"}`, `{"event":"read","messageId":"m2"}`)
	r.Get("/everest/events?limit=2").Lists("items", "ip", " 10.0.0.2").Lists("items", "smtpTo", " sam@citadel.edu")
}

func TestEverestCorrelatesWithoutMessageID(t *testing.T) {
	r := rig.Start(t, "")
	const triple = `"ip":"10.0.0.1","to":"Samuel Tarly <sam@citadel.edu>","sendTime":1502401892060`
	r.Post("{"+rig.CreatedFields+"}", `{"event":"read",`+triple+`}`,
		`{"event":"read",`+strings.Replace(triple, "060", "061", 1)+`}`,
		`{"event":"read","messageId":"other",`+triple+`}`, `{"event":"read","ip":"10.0.0.1","sendTime":1502401892060}`)
	r.Get("/everest/events").Lists("items", "smtpTo", "   sam@citadel.edu sam@citadel.edu")
	r.Get("/everest/timelines").Has(`{"total":4}`)
	r.Get("/everest/timelines?messageId=m1").Lists("items.0.events", "event", "created read")
	r.Post(`{"event":"read",`+strings.Replace(triple, "10.0.0.1", "10.0.0.2", 1)+`}`,
		`{"event":"read",`+strings.Replace(triple, "sam@", "tom@", 1)+`}`)
	r.Get("/everest/timelines").Has(`{"total":6}`)
}

func TestEverestKeepsAnEventThatNothingCorrelatesWithAFinding(t *testing.T) {
	r := rig.Start(t, "")
	r.Post(`{"event":"read","messageId":"m1"}`, `{"event":"filtered","to":"a@example.com","reason":"suppressed"}`,
		`{"event":"read","ip":"10.0.0.1","to":"a@example.com","sendTime":1502401892060}`)
	r.NoFindings()
	for _, event := range []string{
		`{"event":"read"}`, `{"event":"created"}`, `{"event":"filtered"}`,
		`{"event":"read","messageId":""}`, `{"event":"read","messageId":null}`, `{"event":"read","messageId":7}`,
		`{"event":"read","messageID":"m1"}`, `{"event":"read","ip":"10.0.0.1","to":"a@example.com"}`,
		`{"event":"read","ip":"10.0.0.1","smtpTo":"a@example.com","sendTime":1502401892060}`,
		`{"event":"read","to":"a@example.com","sendTime":1502401892060}`,
	} {
		box := r.Sandbox("")
		box.Post(`{"event":"click","messageId":"m1"}`, event, event)
		box.Get("/everest/events").Has(`{"total":3}`)
		box.Get("/findings?code=everest-uncorrelated").Has(`{"items":[{"message":"~event 1 .*"}]}`)
	}
}

func TestEverestMovesOtherKeysIntoProperties(t *testing.T) {
	r := rig.Start(t, "")
	r.Post(`{"event":"created","campaign":"outer","big":12345678901234567890,` +
		`"properties":{"campaign":"explicit"},"tags":"lone"}`)
	r.LatestEvent(`"event":"created","eventTime":1767603600000,"tags":["lone"],`+
		`"properties":{"campaign":"explicit","big":12345678901234567890}`, "")
	r.Post(`{"event":"read","campaign":{"id":7}}`)
	r.LatestEvent(`"event":"read","eventTime":1767603600000,"properties":{"campaign":{"id":7}}`, "")
}

func TestEverestSumsUpDataQuality(t *testing.T) {
	r := rig.Start(t, "")
	r.Post("{"+rig.CreatedFields+"}", `{"event":"read","messageId":"m1","eventTime":1502401894,`+
		`"deviceIp":"192.0.2.1"}`, `{"event":"opened"}`, `{"event":"click","to":"a","ip":"::1"}`)
	r.Get("/everest/quality").Is(200, `{"events":3,"discards":1,"times_in_seconds":1,
		"missing":{"eventTime":1,"messageId":1,"from":1,"sendTime":1,"smtpFrom":1,"smtpTo":1,"subject":1},
		"near_misses":[{"sent":"deviceIp","meant":"deviceIP","count":1},{"sent":"opened","meant":"read","count":1}]}`)
	r.Get("/everest/timelines?messageId=m1").Lists("items.0.events", "eventTime", "1502401894 1502401894063")
	r.Found("everest-time-in-seconds", "eventTime of event 1")
	r.Post(`{"event":"read","messageId":"m2","sendTime":1502401892}`)
	r.Get("/everest/events?messageId=m2").Lists("items", "sendTime", "1502401892")
	r.Found("everest-time-in-seconds", "sendTime of event 0")
	r.Found("everest-near-miss", "deviceIp")
	r.Found("everest-bad-ip", "::1")
	r.Post(`{"event":"read","sendTime":1502401894063000}`)
	r.Found("everest-time-too-large", "sendTime")
}

func TestEverestTakesBatchesOfThousands(t *testing.T) {
	r := rig.Start(t, "")
	r.Post(rig.Repeat(5000, `{"event":"created","messageId":"m%d","subject":"s%d"},{"event":"read","messageId":"m%d"}`))
	r.Get("/everest/events?limit=1").Has(`{"total":10000,"dropped":0,"items":[{"event":"read","subject":"s4999"}]}`)
}

func TestEverestAccountsAreApartAndMayNeedAToken(t *testing.T) {
	r := rig.Start(t, "vendors: {everest: {accounts: [{integration_key: "+strings.Repeat("b", 32)+", token: secret}]}}")
	r.Post("{" + rig.CreatedFields + "}")
	r.Login.EverestKey = strings.Repeat("b", 32)
	r.Everest(`[{"event":"click"}]`).OK(401)
	r.Everest(`[{"event":"click"}]`, "Authorization", "Bearer wrong").OK(401)
	r.Everest(`[{"event":"read","messageId":"m1"}]`, "Authorization", "Bearer secret").OK(200)
	r.Get("/everest/events").Lists("items", "event", "read created").Lists("items", "ip", " 10.0.0.1")
}

func TestEverestOtherReadings(t *testing.T) {
	r := rig.Start(t, "", rig.Shipped("other-readings"))
	r.Post(`{"event":"read"}`)
	r.Everest(`[{"event":"click"},{"event":"open"}]`).
		Is(400, `{"errors":[{"scope":"event","index":1,"reason":"unknown event \"open\"; did you mean \"read\"?"}]}`)
	r.Get("/everest/events").Lists("items", "event", "click read")
}
