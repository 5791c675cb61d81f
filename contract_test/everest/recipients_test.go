package everest_test

import (
	"testing"

	"github.com/mockmail/mockmail"
	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

const (
	mail = `"messageId":"m1","subject":"Hello","ip":"10.0.0.1","sendTime":1502401892060`
	ann  = `"to":"Ann <ann@example.com>","smtpTo":"ann@example.com","tags":["a"],"properties":{"all":1,"ann":1}`
	bob  = `"to":"Bob <bob@example.com>","smtpTo":"bob@example.com","tags":["b"],"properties":{"all":1,"bob":1}`
	both = `{"event":"created",` + mail + `,` + ann + `},{"event":"created",` + mail + `,` + bob + `}`
)

func newest(r *rig.Rig) rig.Reply { return r.Get("/everest/events?limit=1").Part("items.0") }

func TestEverestCachesEachRecipientOfAMessageApart(t *testing.T) {
	r := rig.Start(t, "")
	r.Post(both)
	r.LatestEvent(`"event":"created","eventTime":1767603600000,`+mail+","+bob, "")
	for _, naming := range []string{
		`"messageId":"m1","to":"Ann <ann@example.com>"`, `"messageId":"m1","to":"ANN@example.com"`,
		`"messageId":"m1","smtpTo":"ann@example.com"`, `"messageId":"m1","smtpTo":"<Ann@Example.com>"`,
		`"messageId":"m1","smtpTo":"ann@example.com","to":"Bob <bob@example.com>"`,
		`"ip":"10.0.0.1","to":"Ann <ann@example.com>","sendTime":1502401892060`,
	} {
		r.Post(`{"event":"bounced",` + naming + `}`)
		newest(r).Has(`{"subject":"Hello","tags":["a"],"smtpTo":"~(?i)<?ann@example.com>?","to":"~.+"}`).
			Part("properties").Is(200, `{"all":1,"ann":1}`)
	}
	r.Post(`{"event":"delivered","messageId":"m1","smtpTo":"bob@example.com","ip":"10.0.0.2"}`,
		`{"event":"read","messageId":"m1","to":"ann@example.com"}`,
		`{"event":"read","messageId":"m1","to":"bob@example.com"}`)
	r.Get("/everest/events?limit=2").Lists("items", "ip", "10.0.0.2 10.0.0.1")
	r.Get("/everest/timelines").Has(`{"total":1}`)
	r.Get("/findings?severity=all").Has(`{"total":0}`)
}

func TestEverestTellsRecipientsUnderOneToHeaderApartByEnvelope(t *testing.T) {
	r := rig.Start(t, "")
	const header = `"to":"ann@example.com, bob@example.com"`
	r.Post(`{"event":"created",`+mail+`,`+header+`,"campaign":7}`,
		`{"event":"delivered","messageId":"m1","smtpTo":"ann@example.com","tags":["a"]}`,
		`{"event":"delivered","messageId":"m1","smtpTo":"bob@example.com","tags":["b"]}`,
		`{"event":"bounced","messageId":"m1","smtpTo":"ann@example.com"}`,
		`{"event":"bounced","messageId":"m1","smtpTo":"bob@example.com"}`,
		`{"event":"read","messageId":"m1",`+header+`}`)
	r.Get("/everest/events?event=bounced").Has(`{"items":[{` + header + `,"tags":["b"],"properties":{"campaign":7}},
		{` + header + `,"tags":["a"],"properties":{"campaign":7}}]}`)
	rig.Equal(t, newest(r).At("smtpTo"), "")
}

func TestEverestGivesEveryRecipientWhatWasSaidOfTheMessage(t *testing.T) {
	r := rig.Start(t, "")
	r.Post(`{"event":"created","messageId":"m1","campaign":7}`, both,
		`{"event":"delivered","messageId":"m1","from":"shop@example.com"}`,
		`{"event":"read","messageId":"m1","to":"bob@example.com"}`)
	newest(r).Has(`{"from":"shop@example.com"}`).Part("properties").Is(200, `{"all":1,"bob":1,"campaign":7}`)
}

func TestEverestGuessesNoRecipient(t *testing.T) {
	r := rig.Start(t, "")
	const bounce, shared = `"event":"bounced","eventTime":1767603600000,`, `"ip","subject","sendTime","properties"`
	r.Post(both, `{"event":"bounced","messageId":"m1","to":"cy@example.com"}`)
	r.LatestEvent(bounce+mail+`,"to":"cy@example.com","properties":{"all":1}`, shared)
	r.Get("/findings?severity=all").Has(`{"total":0}`)
	r.Post(`{"event":"bounced","messageId":"m1"}`)
	r.LatestEvent(bounce+mail+`,"properties":{"all":1}`, shared)
	r.Get("/findings?severity=warning").Lists("items", "code", "everest-ambiguous-recipient")

	r.Post(`{"event":"created","messageId":"m2",`+ann+`}`, `{"event":"bounced","messageId":"m2","to":"cy@example.com"}`,
		`{"event":"bounced","messageId":"m2","smtpTo":"cy@example.com"}`)
	r.Get("/everest/events?limit=2").Lists("items", "to", " cy@example.com").Lists("items", "smtpTo", "cy@example.com ")
}

func TestEverestCachesAThousandRecipientsOfAMessage(t *testing.T) {
	r := rig.Start(t, "")
	r.Post(rig.Repeat(1000, `{"event":"created",`+mail+`,"to":"%d@example.com","smtpTo":"%d@example.org"}`),
		`{"event":"read","ip":"10.0.0.1","sendTime":1502401892060,"to":"999@example.com"}`,
		`{"event":"read","messageId":"m1","to":"0@example.com"}`)
	r.Get("/everest/events?limit=2").Lists("items", "smtpTo", "0@example.org 999@example.org")
	r.NoFindings()
	r.Post(`{"event":"created",`+mail+`,`+ann+`}`, `{"event":"read","messageId":"m1","to":"0@example.com"}`)
	rig.Equal(t, newest(r).At("smtpTo"), "")
	r.Found("over-limit", "1000 recipients")
}

func TestEverestForgetsARecipientWithItsLastEvent(t *testing.T) {
	r := rig.Start(t, "", func(o *mockmail.Options) { o.Limits.Messages = 3 })
	r.Post(both, rig.Repeat(3, `{"event":"read","messageId":"m1","to":"bob@example.com"}`),
		`{"event":"read","messageId":"m1","to":"ann@example.com"}`)
	r.Get("/everest/events?limit=2").Lists("items", "smtpTo", " bob@example.com")
}
