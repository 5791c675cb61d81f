package engine_test

import (
	"fmt"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/mockmail/mockmail"
	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func TestASandboxHasFreshCredentialsForEveryProtocol(t *testing.T) {
	r := rig.Start(t, "")
	made := r.Do("POST", "/_mockmail/v1/sandboxes", "").OK(201).
		Has(`{"id":"~\\w+","clock":{"frozen":false},"credentials":{
		"surenotify":{"api_key":"~.+"},"qas":{"key":"~.+","username":"~.+",
		"password":"~.+"},"everest":{"integration_key":"~\\w{32}"},
		"sp247":{"username":"~.+","password":"~.+","platform_id":"~.+","partner_id":"~.+","gate_ids":["htvbcrfX"]},
		"eevid":{"private_key":"~.+","email":"~.+","password":"~.+"}}}`)
	r.Do("GET", made.Header.Get("Location"), "").OK(200)

	box := r.Sandbox("")
	box.Send("a@example.com")
	box.Queue("a@example.com")
	box.Mail("a@example.com")
	box.JList("").Lists("", "status", "P")
	box.Validate("a@example.com").OK(200)
	box.Post(`{"event":"read"}`)
	rig.Equal(t, box.RoundTrip(rig.SmallCSV), rig.SmallResult)
	box.Get("/messages").Lists("items", "vendor", "qas eevid sp247 surenotify")
	r.Get("").Has(`{"clock":{"now":"2026-01-05T09:00:00Z"},"counts":{"messages":0,"requests":0}}`)
	r.Get("/everest/events").Has(`{"total":0}`)
	r.SFTP().Holds("|")
}

func TestTwoHundredSandboxesHaveNoCrosstalk(t *testing.T) {
	r := rig.Start(t, "")
	var tests sync.WaitGroup
	for i := range 200 {
		tests.Go(func() {
			t.Run(fmt.Sprint(i), func(t *testing.T) {
				status, to := 400+i%100, fmt.Sprintf("late-bounce+%d@mockmail.test", i)
				box := r.In(t).Sandbox(fmt.Sprintf("{seed: 7, clock: {start: %d-01-01}, "+
					"faults: [{operation: send, times: 1, status: %d}]}", 1980+i, status))
				hooks := box.Hooks(nil)
				rig.Must(box.TrySend(to)).OK(status)
				id := box.Send(to)
				box.Mail(fmt.Sprintf("r%d@example.org", i))
				box.Advance(fmt.Sprintf("%dm", i+1))
				hooks.Saw("mail.id", id+" "+id)
				box.JList("/full").Lists("", "xfield", fmt.Sprint("r", i))
				box.Get("").Has(fmt.Sprintf(`{"clock":{"now":"%d-01-01T%02d:%02d:00Z"},`+
					`"counts":{"messages":2,"findings":0}}`, 1980+i, (i+1)/60, (i+1)%60))
				box.Control("DELETE", "", "").OK(204)
			})
		})
	}
	tests.Wait()
	r.Do("GET", "/_mockmail/v1/sandboxes", "").Lists("items", "id", "default")
	r.Get("/requests").Has(`{"total":0}`)
}

func TestCredentialsThatAreTakenConflict(t *testing.T) {
	r := rig.Start(t, "")
	const mine = "vendors: {surenotify: {api_key: mine}}"
	box := r.Sandbox(mine)
	rig.Equal(t, box.Login.SurenotifyKey, "mine")
	for _, scenario := range []string{
		mine, "vendors: {surenotify: {accounts: [{api_key: test-key}]}}", "vendors: {qas: {referers: [LocalHost]}}",
		"vendors: {eevid: {users: [{email: Sender@example.com, private_key: k}]}}",
	} {
		r.Do("POST", "/_mockmail/v1/sandboxes", scenario).OK(409)
	}
	r.Control("PUT", "/scenario", mine).OK(409)
	r.Send("still@example.com")
	box.Control("DELETE", "", "").OK(204)
	r.Sandbox(mine)
}

func TestResetAndDeleteCancelEverythingPending(t *testing.T) {
	r := rig.Start(t, "")
	box := r.Sandbox("{seed: 1, clock: {start: 2030-01-01}, faults: [{vendor: qas, times: 1, status: 500}]}")
	hooks, session := box.Hooks(func(int, rig.Reply) int { return 500 }), box.SFTP()
	id := box.Send("late-bounce@mockmail.test")
	box.Validate("a@example.com").OK(500)
	box.AddFault("{vendor: everest, status: 500}")
	rig.NoError(t, session.Put("incoming/a.csv", rig.SmallCSV))
	box.Advance("1s")

	box.Control("POST", "/reset", "").Has(`{"clock":{"now":"2030-01-01T00:00:00Z"},` +
		`"counts":{"messages":0,"requests":0,"callbacks":0,"findings":0,"faults":1}}`)
	rig.Equal(t, box.Send("late-bounce@mockmail.test"), id)
	box.Validate("a@example.com").OK(500)
	box.Advance("1d")
	hooks.Saw("event", "delivery")
	session.Holds("|")

	box.Control("DELETE", "", "").OK(204)
	rig.Fails(t, session.Wait())
	box.Control("GET", "", "").OK(404)
	rig.Must(box.TrySend("a@example.com")).OK(403)
	r.Found("bad-credentials", box.Login.SurenotifyKey)
	r.Control("DELETE", "", "").OK(409)
}

func TestAnIdleSandboxExpires(t *testing.T) {
	r := rig.Start(t, "", func(o *mockmail.Options) { o.Limits.SandboxIdle = 200 * time.Millisecond })
	id := r.Do("POST", "/_mockmail/v1/sandboxes", "").OK(201).At("id")
	for deadline := time.Now().Add(time.Minute); r.Do("GET", "/_mockmail/v1/sandboxes", "").At("total") != "1"; {
		rig.Equal(t, time.Now().Before(deadline), true)
		idle(r, "50ms")
	}
	r.Do("GET", "/_mockmail/v1/sandboxes/"+id, "").OK(404)
	r.Send("a@example.com")
}

// Sandboxes expire in real time. If the machine stalls for too long, the test starts over with a longer limit.
func TestUsePostponesASandboxsExpiry(t *testing.T) {
	t.Parallel()
	for limit := time.Second; ; limit *= 2 {
		r := rig.Another(t, "", func(o *mockmail.Options) { o.Limits.SandboxIdle = limit })
		labels := func() []string { return r.Do("GET", "/_mockmail/v1/sandboxes", "").Each("items", "label") }
		began, slowest := time.Now(), time.Duration(0)
		control, web := r.SandboxWith("label=control", ""), r.SandboxWith("label=http", "")
		mail, files := r.SandboxWith("label=smtp", ""), r.SandboxWith("label=sftp", "")
		for range 2 { // a younger sandbox expires, and then another
			r.SandboxWith("label=idle", "")
			for deadline := time.Now().Add(time.Minute); slices.Contains(labels(), "idle"); {
				rig.Equal(t, time.Now().Before(deadline), true)
				control.Control("GET", "/clock", "")
				_, _ = web.TrySend("a@example.com")
				_ = mail.TryMail(mail.Login.EevidEmail, rig.PlainMail, "a@example.org")
				_, _ = files.DialSSH()
				r.Control("GET", "/messages?wait=50ms", "")
				began, slowest = time.Now(), max(slowest, time.Since(began))
			}
		}
		left, want := labels(), []string{"sftp", "smtp", "http", "control", ""}
		if len(left) == len(want) || max(slowest, time.Since(began)) < limit/2 {
			rig.Equal(t, left, want)
			return
		}
	}
}

func TestSeedOptionOverridesTheScenario(t *testing.T) {
	seeded := func(o *mockmail.Options) { o.Seed = new(int64(7)) }
	r, twin := rig.Start(t, "seed: 1", seeded), rig.Another(t, "seed: 2", seeded)
	r.Get("").Has(`{"seed":7}`)
	rig.Equal(t, r.Send("a@example.com"), twin.Send("a@example.com"))
	rig.Equal(t, r.Sandbox("").Get("").At("seed"), twin.Sandbox("").Get("").At("seed"))
	r.Sandbox("seed: 3").Get("").Has(`{"seed":3}`)
}

func TestNewSandboxesDrawFromTheSeedThatTheServerHasNow(t *testing.T) {
	want := rig.Start(t, "seed: 7").Sandbox("").Get("").At("seed")
	r := rig.Another(t, "")
	r.Control("PUT", "/scenario", "seed: 7").OK(200)
	rig.Equal(t, r.Sandbox("").Get("").At("seed"), want)
}

func TestAFrozenClockStartsOnAWholeMillisecond(t *testing.T) {
	now := rig.Must(time.Parse(time.RFC3339, rig.Start(t, "clock: {frozen: true}").Get("/clock").At("now")))
	rig.Equal(t, now.Nanosecond()%1e6, 0)
}
