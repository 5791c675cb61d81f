package contract_test

import (
	"net/smtp"
	"slices"
	"strings"
	"testing"
)

func (r *rig) srv(path string) reply {
	r.t.Helper()
	return r.do("GET", "/srv/"+path, "")
}

func (r *rig) jlist(suffix string) reply {
	r.t.Helper()
	return r.srv("jlist/" + r.login.eevidKey + "/19700101/21991231" + suffix)
}

func (r *rig) search(field, value string) reply {
	r.t.Helper()
	return r.srv("search/" + r.login.eevidKey + "/" + field + "/" + value)
}

// dialSMTP is a client that does not ask for STARTTLS.
func (r *rig) dialSMTP() (*smtp.Client, error) {
	c, err := smtp.Dial(r.SMTPAddr)
	if err == nil {
		r.t.Cleanup(func() { _ = c.Close() })
	}
	return c, err
}

func transact(c *smtp.Client, from, source string, to ...string) error {
	if err := c.Mail(from); err != nil {
		return err
	}
	for _, recipient := range to {
		if err := c.Rcpt(recipient); err != nil {
			return err
		}
	}
	w, err := c.Data()
	if err != nil {
		return err
	}
	if _, err := w.Write([]byte(source)); err != nil {
		return err
	}
	return w.Close()
}

func (r *rig) tryMail(from, source string, to ...string) error {
	c, err := r.dialSMTP()
	if err != nil {
		return err
	}
	defer c.Close()
	return transact(c, from, source, to...)
}

// mail sends from the rig's user, with the recipient's local part, less its hyphens, as the source id.
func (r *rig) mail(to string) {
	r.t.Helper()
	local, _, _ := strings.Cut(strings.ReplaceAll(to, "-", ""), "@")
	noError(r.t, r.tryMail(r.login.eevidEmail, "Subject: Test 1\r\nX-eEvid-SourceID: "+local+"\r\n\r\nHello\r\n", to))
}

func TestEevidRecordGoesFromPendingToConfirmedToAnnotated(t *testing.T) {
	r := start(t, "")
	r.mail("late-bounce@mockmail.test")
	record := func(second, rcode, rlog, status string) string {
		return `{"id":"~[0-9A-F]{12}","type":"OUT","xfield":"latebounce","date":"2026-01-05 09:00:0` + second + `","subject":"Test 1",
			"to":"late-bounce@mockmail.test","af":[],"rcode":` + rcode + `,"rlog":"` + rlog + `","status":"` + status + `","tx_id":"~` + uuid + `"}`
	}
	r.jlist("").is(200, "["+record("0", "421", "", "P")+"]")
	r.advance("1s")
	r.jlist("").is(200, `[]`)
	r.search("xfield", "latebounce").is(200, record("1", "250", "250 2.0.0 OK", "S"))
	r.advance("10s")
	annotated := record("1", "500", "SMTP error from remote mail server after RCPT TO: host mx1.mockmail.test [192.0.2.25]: 550 5.1.1 User unknown", "D")
	r.search("eevid", r.jlist("").is(200, "["+annotated+"]").at("0.id")).is(200, annotated)
	r.noFindings()
}

func TestEevidStatusAndRcodeFollowTheMailbox(t *testing.T) {
	r := start(t, "mailboxes: [{match: own@example.org, timeline: [{do: bounce, vendors: {eevid: {code: 421, text: No route}}}]}]")
	want := map[string]string{
		"bounce": "E 500", "full": "E 450", "blocked": "E 500", "greylist": "P 421", "stuck": "P 421",
		"out-of-office": "D 250", "click": "S 250", "complaint": "S 250", "reply": "S 250",
	}
	for local := range want {
		r.mail(local + "@mockmail.test")
	}
	r.mail("own@example.org")
	r.advance("1m")
	for local, outcome := range want {
		got := r.search("xfield", strings.ReplaceAll(local, "-", ""))
		equal(t, local+" "+got.at("status")+" "+got.at("rcode"), local+" "+outcome)
	}
	contains(t, r.search("xfield", "full").at("rlog"), "452 4.2.2 Mailbox full")
	r.search("xfield", "own").has(`{"rcode":421,"rlog":"No route"}`)
}

func TestEevidForwardsLaterNotices(t *testing.T) {
	r := start(t, "")
	r.mail("out-of-office@mockmail.test")
	r.mail("late-bounce@mockmail.test")
	r.mail("bounce@mockmail.test")
	r.advance("1m")
	notices := r.get("/messages?to=sender@example.com").has(`{"items":[
		{"vendor":"eevid","notice":true,"subject":"Undeliverable: Test 1"},{"from":"out-of-office@mockmail.test","subject":"Automatic reply: Test 1"}]}`)
	contains(t, readMail(t, r.source(notices.at("items.0.id"))).leaves[0], "550 5.1.1")
	equal(t, len(r.jlist("/full").each("", "id")), 3)
}

func TestEevidCancelsAfterTwoHours(t *testing.T) {
	r := start(t, "")
	r.mail("stuck@mockmail.test")
	r.advance("1h59m59s")
	r.jlist("").lists("", "status", "P")
	r.advance("1s")
	r.jlist("").has(`[{"status":"E","rcode":450,"rlog":"~.*421 Service not available: retry timeout exceeded"}]`)
	r.get("/messages?to=sender@example.com").lists("items", "subject", "Undeliverable: Test 1")

	r.control("PUT", "/scenario", "mailboxes: [{match: other@example.com, like: stuck}]").ok(200)
	noError(t, r.tryMail("stranger@example.net", plainMail, "other@example.com"))
	r.advance("2h")
	r.get("/messages?limit=1").lists("items", "to", "stranger@example.net")
}

func TestEevidListHasInclusiveDatesNewestFirst(t *testing.T) {
	r := start(t, "clock: {start: 2026-01-04T23:59:58Z}")
	for _, pause := range []string{"1s", "23h59m59s", "1s", "1s"} {
		r.mail("a@example.org")
		r.advance(pause)
	}
	list := func(path string) reply { return r.srv("jlist/0123456789_ABCDEFGH/" + path) }
	for _, full := range []string{"/full", "/full/"} {
		list("20260105/20260105"+full).lists("", "date", "2026-01-05 23:59:59 2026-01-05 00:00:00")
	}
	list("20260104/20260106/full").lists("", "date", "2026-01-06 00:00:00 2026-01-05 23:59:59 2026-01-05 00:00:00 2026-01-04 23:59:59")
	list("20260107/20260107/full").is(200, `[]`)
}

func TestEevidListsAreCapped(t *testing.T) {
	r := start(t, "history: [{vendor: eevid, count: 10001, over: 100d}]")
	all := r.jlist("/full")
	dates := all.each("", "date")
	equal(t, len(dates), 10000)
	slices.Reverse(dates)
	equal(t, slices.IsSorted(dates), true)
	lacks(t, all.body, r.get("/messages?offset=10000").at("items.0.id"))
	equal(t, r.srv("jdemolist/0123456789_ABCDEFGH/20000101/20991231/full").each("", "id"), all.each("", "id")[:5])
	equal(t, r.srv("jdemolist/0123456789_ABCDEFGH/20000101/20991231").each("", "id"), r.jlist("").each("", "id")[:5])
}

func TestEevidErrorsComeWithStatus200(t *testing.T) {
	r := start(t, "")
	for _, path := range []string{"jlist/nokey/20260101/20260102", "jdemolist/nokey/20260101/20260102", "search/nokey/eevid/1", "jlist/nokey"} {
		r.srv(path).is(200, `{"id":"-1","error":"1.0 User not found"}`)
	}
	r.search("xfield", "28GAH893NJ4").is(200, `{"id":"-1","error":"1.1 Record not found","value":"28GAH893NJ4"}`)
	r.search("eevid", r.send("a@example.com")).has(`{"error":"1.1 Record not found"}`)
	for _, path := range []string{
		"jlist/KEY/2026-01-01/20260102", "jlist/KEY/20260101/20260230", "jlist/KEY/20260102/20260101", "jlist/KEY/20260101",
		"jlist/KEY/20260101/20260102/all", "search/KEY/subject/x", "search/KEY/xfield",
	} {
		r.srv(strings.Replace(path, "KEY", r.login.eevidKey, 1)).is(200, `{"id":"-1","error":"1.4 Search fields are not valid"}`)
	}
	r.do("POST", "/srv/search/0123456789_ABCDEFGH/eevid/1", "").ok(405)
	r.srv("download/0123456789_ABCDEFGH").ok(404)
}

func TestEevidSearchHidesAnotherUsersRecord(t *testing.T) {
	r := start(t, "vendors: {eevid: {accounts: [{users: [{email: boss@example.org, private_key: FOREIGN, admin: true}]}]}}")
	r.mail("a@example.org")
	id := r.jlist("").at("0.id")
	for _, r.login.eevidKey = range []string{"0123456789_OTHERKEY", "FOREIGN"} {
		r.search("eevid", id).is(200, `{"id":"-1","error":"2.1 Invalid credentials"}`)
		r.search("xfield", "a").is(200, `{"id":"-1","error":"2.1 Invalid credentials"}`)
		r.jlist("/full").is(200, `[]`)
	}
}

func TestEevidAdministratorWidensSearchAlone(t *testing.T) {
	r := start(t, "")
	r.mail("a@example.org")
	id := r.jlist("").at("0.id")
	r.login.eevidKey = "0123456789_ADMINKEY"
	r.search("eevid", id).has(`{"id":"` + id + `"}`)
	r.search("xfield", "a").has(`{"id":"` + id + `"}`)
	r.jlist("/full").is(200, `[]`)
}

func TestEevidSearchGivesTheNewestMatch(t *testing.T) {
	r := start(t, "")
	r.mail("same@example.org")
	r.mail("same@example.net")
	r.search("xfield", "same").has(`{"to":"same@example.net"}`)
}

func TestEevidHourlyLimitIsOffUnlessSet(t *testing.T) {
	r := start(t, "")
	for range 20 {
		r.jlist("").is(200, `[]`)
	}
	r.control("PUT", "/scenario", "vendors: {eevid: {hourly_limit: 2}}").ok(200)
	r.jlist("").is(200, `[]`)
	r.jlist("").is(200, `[]`)
	r.advance("59m59s")
	r.jlist("").is(200, `{"id":"-1","error":"Limit of 2 queries per hour exceeded"}`)
	r.advance("1s")
	r.jlist("").is(200, `[]`)
}

func TestEevidOtherReadings(t *testing.T) {
	r := start(t, "", shipped("other-readings"))
	r.mail("stuck@mockmail.test")
	r.advance("1s")
	r.mail("stuck@mockmail.test")
	r.advance("59m59s")
	r.search("xfield", "stuck").lists("", "status", "P E")
	r.search("xfield", "none").ok(404)
	r.search("nofield", "x").ok(400)
	r.srv("search/0123456789_OTHERKEY/xfield/stuck").ok(403)
	r.srv("search/nokey/xfield/stuck").is(401, `{"id":"-1","error":"1.0 User not found"}`)
}
