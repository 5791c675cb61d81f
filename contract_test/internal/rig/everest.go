package rig

import (
	"strings"
)

func (r *Rig) Everest(body string, headers ...string) Reply {
	r.T.Helper()
	return r.Do("POST", "/webhooks/"+r.Login.EverestKey, body, headers...)
}

// Post sends events, which Everest always answers with an empty 200.
func (r *Rig) Post(events ...string) {
	r.T.Helper()
	Equal(r.T, r.Everest("["+strings.Join(events, ",")+"]").OK(200).Body, "")
}

// LatestEvent asserts all of Everest's fields of the newest event, and which came from the cache.
func (r *Rig) LatestEvent(fields, cached string) {
	r.T.Helper()
	newest := r.Get("/everest/events").Part("items.0")
	newest.Part("_mockmail.cached").Is(200, "["+cached+"]")
	newest.Is(200, "{"+fields+`,"_mockmail":`+newest.Part("_mockmail").Body+"}")
}

const (
	CommonFields = `"from":"Jon Snow <jon@castleblack.com>",
		"ip":"10.0.0.1","properties":{"walkers":true},"sendTime":1502401892060,
		"smtpFrom":"bounces@castleblack.com","smtpTo":"sam@citadel.edu","subject":"how's gilly?",
		"tags":["ale","mutton"],"to":"Samuel Tarly <sam@citadel.edu>"`
	CreatedFields = `"event":"created","eventTime":1502401894063,"messageId":"m1",` + CommonFields
	AllCached     = `"from","ip","smtpFrom","smtpTo","subject","to","sendTime","tags","properties"`
)
