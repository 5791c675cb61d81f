package eevid_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func search(r *rig.Rig, field, value string) rig.Reply {
	r.T.Helper()
	return r.Srv("search/" + r.Login.EevidKey + "/" + field + "/" + value)
}

func TestEevidRecordGoesFromPendingToConfirmedToAnnotated(t *testing.T) {
	r := rig.Start(t, "")
	r.Mail("late-bounce@mockmail.test")
	record := func(second, rcode, rlog, status string) string {
		return `{"id":"~[0-9A-F]{12}","type":"OUT","xfield":"latebounce","date":"2026-01-05 09:00:0` +
			second + `","subject":"Test 1",
			"to":"late-bounce@mockmail.test","af":[],"rcode":` + rcode + `,"rlog":"` +
			rlog + `","status":"` + status + `","tx_id":"~` + rig.UUID + `"}`
	}
	r.JList("").Is(200, "["+record("0", "421", "", "P")+"]")
	r.Advance("1s")
	r.JList("").Is(200, `[]`)
	search(r, "xfield", "latebounce").Is(200, record("1", "250", "250 2.0.0 OK", "S"))
	r.Advance("10s")
	annotated := record("1", "500", "SMTP error from remote mail server after RCPT TO: "+
		"host mx1.mockmail.test [192.0.2.25]: 550 5.1.1 User unknown", "D")
	search(r, "eevid", r.JList("").Is(200, "["+annotated+"]").At("0.id")).Is(200, annotated)
	r.NoFindings()
}

func TestEevidStatusAndRcodeFollowTheMailbox(t *testing.T) {
	r := rig.Start(t, "mailboxes: [{match: own@example.org, "+
		"timeline: [{do: bounce, vendors: {eevid: {code: 421, text: No route}}}]}]")
	want := map[string]string{
		"bounce": "E 500", "full": "E 450", "blocked": "E 500", "greylist": "P 421", "stuck": "P 421",
		"out-of-office": "D 250", "click": "S 250", "complaint": "S 250", "reply": "S 250",
	}
	for local := range want {
		r.Mail(local + "@mockmail.test")
	}
	r.Mail("own@example.org")
	r.Advance("1m")
	for local, outcome := range want {
		got := search(r, "xfield", strings.ReplaceAll(local, "-", ""))
		rig.Equal(t, local+" "+got.At("status")+" "+got.At("rcode"), local+" "+outcome)
	}
	const refusal = "SMTP error from remote mail server after RCPT TO: host mx1.mockmail.test [192.0.2.25]: "
	for local, rlog := range map[string]string{
		"click": "250 2.0.0 OK", "stuck": refusal + "421 Service not available",
		"full": refusal + "452 4.2.2 Mailbox full", "bounce": refusal + "550 5.1.1 User unknown",
	} {
		rig.Equal(t, search(r, "xfield", local).At("rlog"), rlog)
	}
	search(r, "xfield", "own").Has(`{"rcode":421,"rlog":"No route"}`)
}

func TestEevidForwardsLaterNotices(t *testing.T) {
	r := rig.Start(t, "")
	r.Mail("out-of-office@mockmail.test")
	r.Mail("late-bounce@mockmail.test")
	r.Mail("bounce@mockmail.test")
	r.Advance("1m")
	notices := r.Get("/messages?to=sender@example.com").Has(`{"items":[
		{"vendor":"eevid","notice":true,"subject":"Undeliverable: Test 1"},{"from":"out-of-office@mockmail.test",
		"subject":"Automatic reply: Test 1"}]}`)
	rig.Contains(t, rig.ReadMail(t, r.Source(notices.At("items.0.id"))).Leaves[0], "550 5.1.1")
	r.JList("/full").Lists("", "status", "D D E")
}

func TestEevidCancelsAfterTwoHours(t *testing.T) {
	r := rig.Start(t, "")
	r.Mail("stuck@mockmail.test")
	r.Advance("1h59m59s")
	r.JList("").Lists("", "status", "P")
	r.Advance("1s")
	r.JList("").Has(`[{"status":"E","rcode":450,"rlog":"~.*421 Service not available: retry timeout exceeded"}]`)
	r.Get("/messages?to=sender@example.com").Lists("items", "subject", "Undeliverable: Test 1")

	r.Control("PUT", "/scenario", "mailboxes: [{match: other@example.com, like: stuck}]").OK(200)
	rig.NoError(t, r.TryMail("stranger@example.net", rig.PlainMail, "other@example.com"))
	r.Advance("2h")
	r.Get("/messages?limit=1").Lists("items", "to", "stranger@example.net")
}

func TestEevidListHasInclusiveDatesNewestFirst(t *testing.T) {
	r := rig.Start(t, "clock: {start: 2026-01-05T05:29:58+05:30}")
	for _, pause := range []string{"1s", "23h59m59s", "1s", "1s"} {
		r.Mail("a@example.org")
		r.Advance(pause)
	}
	list := func(path string) rig.Reply { return r.Srv("jlist/0123456789_ABCDEFGH/" + path) }
	for _, full := range []string{"/full", "/full/"} {
		list("20260105/20260105"+full).Lists("", "date", "2026-01-05 23:59:59 2026-01-05 00:00:00")
	}
	list("20260104/20260106/full").
		Lists("", "date", "2026-01-06 00:00:00 2026-01-05 23:59:59 2026-01-05 00:00:00 2026-01-04 23:59:59")
	list("20260107/20260107/full").Is(200, `[]`)
}

func TestEevidListIsOrderedAndBoundedByDelivery(t *testing.T) {
	r := rig.Start(t, "{clock: {start: 2026-01-05T23:30:00Z}, "+
		"mailboxes: [{match: slow@example.org, timeline: [{after: 1h, do: deliver}]}]}")
	r.Mail("slow@example.org")
	r.Advance("1m")
	r.Mail("quick@example.org")
	r.Advance("1h")
	r.JList("/full").Lists("", "xfield", "slow quick")
	r.Srv("jlist/0123456789_ABCDEFGH/20260106/20260106/full").Lists("", "xfield", "slow")
}

func TestEevidListHidesOnlyConfirmedMailUnlessFull(t *testing.T) {
	r := rig.Start(t, "")
	rig.NoError(t, r.TryMail("sender@example.com", "Content-Type: multipart/mixed\r\n\r\n", "broken@example.org"))
	for _, local := range []string{"click", "out-of-office", "bounce", "stuck"} {
		r.Mail(local + "@mockmail.test")
	}
	r.Advance("1m")
	for _, service := range []string{"jlist", "jdemolist"} {
		path := service + "/0123456789_ABCDEFGH/20260105/20260105"
		r.Srv(path).Lists("", "status", "D H P E")
		r.Srv(path+"/full").Lists("", "status", "D S H P E")
		r.Srv(path+"/full/").Lists("", "status", "D S H P E")
	}
}

func TestEevidDatesAreExactlyYYYYMMDD(t *testing.T) {
	r := rig.Start(t, "")
	for _, date := range []string{
		"2026015", "202615", "260105", "020260105", "2026-01-05", "20260105T000000", "20260105.0", "20260105Z",
		"+0260105", "2026+105", "202601%205", "%2020260105", "20260105%20",
		"20261301", "20260100", "20260229", "２０２６0105",
	} {
		for _, dates := range []string{date + "/99991231", "00010101/" + date} {
			r.Srv("jlist/0123456789_ABCDEFGH/"+dates).Is(200, `{"id":"-1","error":"1.4 Search fields are not valid"}`)
		}
	}
	r.Srv("jlist/0123456789_ABCDEFGH/20240229/99991231").Is(200, `[]`)
}

func TestEevidListsAreCapped(t *testing.T) {
	r := rig.Start(t, "history: [{vendor: eevid, count: 10001, over: 100d}]")
	all := r.JList("/full")
	dates := all.Each("", "date")
	rig.Equal(t, len(dates), 10000)
	slices.Reverse(dates)
	rig.Equal(t, slices.IsSorted(dates), true)
	rig.Lacks(t, all.Body, r.Get("/messages?offset=10000").At("items.0.id"))
	rig.Equal(t, r.Srv("jdemolist/0123456789_ABCDEFGH/20000101/20991231/full").Each("", "id"), all.Each("", "id")[:5])
	rig.Equal(t, r.Srv("jdemolist/0123456789_ABCDEFGH/20000101/20991231").Each("", "id"),
		r.JList("").Each("", "id")[:5])
}

func TestEevidErrorsComeWithStatus200(t *testing.T) {
	r := rig.Start(t, "")
	for _, path := range []string{
		"jlist/nokey/20260101/20260102", "jdemolist/nokey/20260101/20260102", "search/nokey/eevid/1", "jlist/nokey",
	} {
		r.Srv(path).Is(200, `{"id":"-1","error":"1.0 User not found"}`)
	}
	search(r, "xfield", "28GAH893NJ4").Is(200, `{"id":"-1","error":"1.1 Record not found","value":"28GAH893NJ4"}`)
	search(r, "eevid", r.Send("a@example.com")).Has(`{"error":"1.1 Record not found"}`)
	for _, path := range []string{
		"jlist/KEY/2026-01-01/20260102", "jlist/KEY/20260101/20260230",
		"jlist/KEY/20260102/20260101", "jlist/KEY/20260101",
		"jlist/KEY/20260101/20260102/all", "search/KEY/subject/x", "search/KEY/xfield",
	} {
		r.Srv(strings.Replace(path, "KEY", r.Login.EevidKey, 1)).
			Is(200, `{"id":"-1","error":"1.4 Search fields are not valid"}`)
	}
	r.Do("POST", "/srv/search/0123456789_ABCDEFGH/eevid/1", "").OK(405)
	r.Srv("download/0123456789_ABCDEFGH").OK(404)
}

func TestEevidSearchHidesAnotherUsersRecord(t *testing.T) {
	r := rig.Start(t,
		"vendors: {eevid: {accounts: [{users: [{email: boss@example.org, private_key: FOREIGN, admin: true}]}]}}")
	r.Mail("a@example.org")
	id := r.JList("").At("0.id")
	for _, r.Login.EevidKey = range []string{"0123456789_OTHERKEY", "FOREIGN"} {
		search(r, "eevid", id).Is(200, `{"id":"-1","error":"2.1 Invalid credentials"}`)
		search(r, "xfield", "a").Is(200, `{"id":"-1","error":"2.1 Invalid credentials"}`)
		r.JList("/full").Is(200, `[]`)
	}
}

func TestEevidAdministratorWidensSearchAlone(t *testing.T) {
	r := rig.Start(t, "")
	r.Mail("a@example.org")
	id := r.JList("").At("0.id")
	r.Login.EevidKey = "0123456789_ADMINKEY"
	search(r, "eevid", id).Has(`{"id":"` + id + `"}`)
	search(r, "xfield", "a").Has(`{"id":"` + id + `"}`)
	r.Srv("jdemolist/0123456789_ADMINKEY/20260105/20260105/full").Is(200, `[]`)
	r.JList("/full").Is(200, `[]`)
}

func TestEevidSearchGivesTheNewestMatch(t *testing.T) {
	r := rig.Start(t, "")
	r.Mail("same@example.org")
	r.Mail("same@example.net")
	search(r, "xfield", "same").Has(`{"to":"same@example.net"}`)
	r.Advance("1m")
	r.Mail("same@example.com")
	search(r, "xfield", "same").Has(`{"to":"same@example.com"}`)
}

func TestEevidHourlyLimitIsOffUnlessSet(t *testing.T) {
	r := rig.Start(t, "")
	for range 1001 {
		r.JList("").Is(200, `[]`)
	}
	r.Control("PUT", "/scenario", "vendors: {eevid: {hourly_limit: 2}}").OK(200)
	r.JList("").Is(200, `[]`)
	r.JList("").Is(200, `[]`)
	r.Advance("59m59s")
	r.JList("").Is(200, `{"id":"-1","error":"Limit of 2 queries per hour exceeded"}`)
	r.Advance("1s")
	r.JList("").Is(200, `[]`)
}

func TestEevidOtherReadings(t *testing.T) {
	r := rig.Start(t, "", rig.Shipped("other-readings"))
	r.Mail("stuck@mockmail.test")
	r.Advance("1s")
	r.Mail("stuck@mockmail.test")
	r.Advance("59m59s")
	search(r, "xfield", "stuck").Lists("", "status", "P E")
	search(r, "xfield", "none").OK(404)
	search(r, "nofield", "x").OK(400)
	r.Srv("search/0123456789_OTHERKEY/xfield/stuck").OK(403)
	r.Srv("search/nokey/xfield/stuck").Is(401, `{"id":"-1","error":"1.0 User not found"}`)
}
