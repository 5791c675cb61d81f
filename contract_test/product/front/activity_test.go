package front_test

import (
	"strconv"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

const atNine = "clock: {start: 2026-01-05T09:00:00Z, frozen: true}\n"

func sumOf(activity rig.Reply, field string) (sum int) {
	for _, n := range activity.Each("buckets", field) {
		sum += rig.Must(strconv.Atoi(n))
	}
	return sum
}

func TestActivityCountsRequestsAndStepsWhenTheyHappened(t *testing.T) {
	r := rig.Start(t, atNine)
	r.Get("/activity").Has(`{"from":"2026-01-05T09:00:00Z","until":"2026-01-05T09:00:20Z","step":"1s","bands":[]}`)
	r.Send("jo@example.com")
	r.Send("bounce@mockmail.test")
	r.Send("complaint@mockmail.test")
	r.Advance("40m")
	r.AddFault("{status: 503}")
	r.Surenotify("POST", "/v1/messages", rig.SendTo("jo@example.com")).OK(503)

	all := r.Get("/activity").Has(`{"from":"2026-01-05T09:00:00Z","until":"2026-01-05T09:41:00Z","step":"1m"}`)
	all.Part("buckets.0").Has(`{"requests":3,"failures":0,"delivered":2,"bounced":1,"complained":1}`)
	all.Part("buckets.40").Has(`{"at":"2026-01-05T09:40:00Z","requests":1,"failures":1,"delivered":0}`)
	recent := r.Get("/activity?last=5m").Has(`{"from":"2026-01-05T09:35:00Z","step":"10s"}`)
	rig.Equal(t, sumOf(recent, "requests"), 1)
	rig.Contains(t, r.Control("GET", "/activity?last=soon", "").OK(400).At("detail"), "last", "soon")
}

func healthOf(r *rig.Rig) map[string]string {
	activity, health := r.Get("/activity"), map[string]string{}
	for i, name := range activity.Each("vendors", "name") {
		health[name] = activity.Each("vendors", "health")[i]
	}
	return health
}

func TestAVendorsHealthFollowsItsLatestRequestAndItsFaults(t *testing.T) {
	r := rig.Start(t, atNine)
	r.AddFault("{smtp: connect, reply: 421 Closed, until: 1m}")
	rig.Equal(t, healthOf(r), map[string]string{
		"eevid": "fault", "everest": "uncalled", "qas": "uncalled", "sp247": "uncalled", "surenotify": "uncalled",
	})
	r.Advance("1m")
	rig.Equal(t, healthOf(r)["eevid"], "uncalled")

	r.AddFault("{vendor: surenotify, drop: after, times: 1}")
	rig.Equal(t, healthOf(r)["surenotify"], "fault")
	r.Advance("10s")
	_, err := r.TrySend("jo@example.com")
	rig.Fails(t, err)
	rig.Equal(t, healthOf(r)["surenotify"], "failing")
	r.Advance("10s")
	r.Send("jo@example.com")
	rig.Equal(t, healthOf(r)["surenotify"], "well")
	r.Get("/activity").Part("bands.0").Has(`{"from":"2026-01-05T09:01:00Z","until":"2026-01-05T09:01:10Z"}`)
}

func TestActivityShowsThePhasesToComeAndTheFaultsWindows(t *testing.T) {
	r := rig.Start(t, atNine+`phases:
  - {name: calm, for: 5m}
  - {name: outage, for: 10m, faults: [{name: down, vendor: sp247, status: 503, from: 1m}]}
  - {name: after}`)
	r.Get("/activity").Has(`{"until":"2026-01-05T09:15:30Z","bands":[
		{"kind":"phase","name":"calm","from":"2026-01-05T09:00:00Z","until":"2026-01-05T09:05:00Z"},
		{"kind":"phase","name":"outage"}, {"kind":"phase","name":"after"},
		{"kind":"fault","name":"down","vendor":"sp247","from":"2026-01-05T09:06:00Z","until":"2026-01-05T09:15:00Z"}]}`)
	r.Advance("1h")
	r.Get("/activity?last=10m").Lists("bands", "name", "after")
}

func TestActivityCoversAHistoryAndTheWholeClock(t *testing.T) {
	r := rig.Start(t, atNine+"history: [{vendor: surenotify, count: 300, over: 30d}]")
	month := r.Get("/activity")
	rig.Equal(t, len(month.Each("buckets", "at")) <= 60, true)
	rig.Equal(t, strconv.Itoa(sumOf(month, "delivered")), r.Get("/messages?step=deliver").At("total"))

	r.Control("PUT", "/clock", `{"now":"2199-01-01T00:00:00Z"}`).OK(200)
	ages := r.Get("/activity")
	rig.Equal(t, len(ages.Each("buckets", "at")) <= 60, true)
	rig.Equal(t, sumOf(ages, "delivered"), sumOf(month, "delivered"))
}

func TestActivitySurvivesAClockThatWasSetBack(t *testing.T) {
	r := rig.Start(t, atNine)
	r.Events("")
	r.Control("PUT", "/clock", `{"now":"2020-01-01T00:00:00Z"}`).OK(200)
	r.Events("")
	r.Advance("1h")
	rig.Equal(t, sumOf(r.Get("/activity"), "requests"), 1)
}
