package contract_test

import (
	"fmt"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/mockmail/mockmail"
)

func TestASandboxHasFreshCredentialsForEveryProtocol(t *testing.T) {
	r := start(t, "")
	made := r.do("POST", "/_mockmail/v1/sandboxes", "").ok(201).has(`{"id":"~\\w+","clock":{"frozen":false},"credentials":{
		"surenotify":{"api_key":"~.+"},"qas":{"key":"~.+","username":"~.+","password":"~.+"},"everest":{"integration_key":"~\\w{32}"},
		"sp247":{"username":"~.+","password":"~.+","platform_id":"~.+","partner_id":"~.+","gate_ids":["htvbcrfX"]},
		"eevid":{"private_key":"~.+","email":"~.+","password":"~.+"}}}`)
	r.do("GET", made.header.Get("Location"), "").ok(200)

	box := r.sandbox("")
	box.send("a@example.com")
	box.queue("a@example.com")
	box.mail("a@example.com")
	box.jlist("").lists("", "status", "P")
	box.validate("a@example.com").ok(200)
	box.post(`{"event":"read"}`)
	equal(t, box.roundTrip(smallCSV), smallResult)
	box.get("/messages").lists("items", "vendor", "qas eevid sp247 surenotify")
	r.get("").has(`{"clock":{"now":"2026-01-05T09:00:00Z"},"counts":{"messages":0,"requests":0}}`)
	r.get("/everest/events").has(`{"total":0}`)
	r.sftp().holds("|")
}

func TestTwoHundredSandboxesHaveNoCrosstalk(t *testing.T) {
	r := start(t, "")
	var tests sync.WaitGroup
	for i := range 200 {
		tests.Go(func() {
			t.Run(fmt.Sprint(i), func(t *testing.T) {
				status, to := 400+i%100, fmt.Sprintf("late-bounce+%d@mockmail.test", i)
				box := r.in(t).sandbox(fmt.Sprintf("{seed: 7, clock: {start: %d-01-01}, faults: [{operation: send, times: 1, status: %d}]}", 1980+i, status))
				hooks := box.hooks(nil)
				must(box.trySend(to)).ok(status)
				id := box.send(to)
				box.mail(fmt.Sprintf("r%d@example.org", i))
				box.advance(fmt.Sprintf("%dm", i+1))
				hooks.saw("mail.id", id+" "+id)
				box.jlist("/full").lists("", "xfield", fmt.Sprint("r", i))
				box.get("").has(fmt.Sprintf(`{"clock":{"now":"%d-01-01T%02d:%02d:00Z"},"counts":{"messages":2,"findings":0}}`, 1980+i, (i+1)/60, (i+1)%60))
				box.control("DELETE", "", "").ok(204)
			})
		})
	}
	tests.Wait()
	r.do("GET", "/_mockmail/v1/sandboxes", "").lists("items", "id", "default")
	r.get("/requests").has(`{"total":0}`)
}

func TestCredentialsThatAreTakenConflict(t *testing.T) {
	r := start(t, "")
	const mine = "vendors: {surenotify: {api_key: mine}}"
	box := r.sandbox(mine)
	equal(t, box.login.surenotifyKey, "mine")
	for _, scenario := range []string{
		mine, "vendors: {surenotify: {accounts: [{api_key: test-key}]}}", "vendors: {qas: {referers: [LocalHost]}}",
		"vendors: {eevid: {users: [{email: Sender@example.com, private_key: k}]}}",
	} {
		r.do("POST", "/_mockmail/v1/sandboxes", scenario).ok(409)
	}
	r.control("PUT", "/scenario", mine).ok(409)
	r.send("still@example.com")
	box.control("DELETE", "", "").ok(204)
	r.sandbox(mine)
}

func TestResetAndDeleteCancelEverythingPending(t *testing.T) {
	r := start(t, "")
	box := r.sandbox("{seed: 1, clock: {start: 2030-01-01}, faults: [{vendor: qas, times: 1, status: 500}]}")
	hooks, session := box.hooks(func(int, reply) int { return 500 }), box.sftp()
	id := box.send("late-bounce@mockmail.test")
	box.validate("a@example.com").ok(500)
	box.addFault("{vendor: everest, status: 500}")
	noError(t, session.put("incoming/a.csv", smallCSV))
	box.advance("1s")

	box.control("POST", "/reset", "").has(`{"clock":{"now":"2030-01-01T00:00:00Z"},"counts":{"messages":0,"requests":0,"callbacks":0,"findings":0,"faults":1}}`)
	equal(t, box.send("late-bounce@mockmail.test"), id)
	box.validate("a@example.com").ok(500)
	box.advance("1d")
	hooks.saw("event", "delivery")
	session.holds("|")

	box.control("DELETE", "", "").ok(204)
	fails(t, session.Wait())
	box.control("GET", "", "").ok(404)
	must(box.trySend("a@example.com")).ok(403)
	r.found("bad-credentials", box.login.surenotifyKey)
	r.control("DELETE", "", "").ok(409)
}

func TestAnIdleSandboxExpires(t *testing.T) {
	r := start(t, "", func(o *mockmail.Options) { o.Limits.SandboxIdle = 200 * time.Millisecond })
	id := r.do("POST", "/_mockmail/v1/sandboxes", "").at("id")
	r.do("GET", "/_mockmail/v1/sandboxes/"+id+"/messages?wait=1m", "").ok(404)
	r.send("a@example.com")
}

func TestSeedOptionOverridesTheScenario(t *testing.T) {
	seeded := func(o *mockmail.Options) { o.Seed = new(int64(7)) }
	r, twin := start(t, "seed: 1", seeded), another(t, "seed: 2", seeded)
	r.get("").has(`{"seed":7}`)
	equal(t, r.send("a@example.com"), twin.send("a@example.com"))
	equal(t, r.sandbox("").get("").at("seed"), twin.sandbox("").get("").at("seed"))
	equal(t, strings.HasPrefix(r.sandbox("seed: 3").get("").at("seed"), "3"), true)
}
