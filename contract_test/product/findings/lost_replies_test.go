package findings_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

// losses are the faults after which a request has taken effect, or not, and the client has no whole reply.
var losses = []string{"drop: after", "drop: before", "truncate: true", "hang: true", "delay: 1h"}

// loseReply makes a request that the fault hits, and gives up on it.
func loseReply(t *testing.T, a *app, fault string, request func() error) {
	t.Helper()
	a.AddFault("{times: 1, " + fault + "}")
	a.impatient = strings.Contains(fault, "hang") || strings.Contains(fault, "1h")
	rig.Fails(t, request())
	a.impatient = false
}

func errorOf[T any](_ T, err error) error { return err }

const linkStatus = "/platform/EMAILC/partner/11111111111/ref/"

func TestOnlyAWholeReplyTellsOfABounce(t *testing.T) {
	t.Parallel()
	const to = "bounce@mockmail.test"
	for name, vendor := range map[string]struct {
		send  func(*app)
		query func(*app) error
	}{
		"surenotify": {
			func(a *app) { a.Send(to) }, func(a *app) error { return errorOf(a.surenotify("GET", "/v1/events", "")) },
		},
		"sp247": {
			func(a *app) { a.Queue(to) }, func(a *app) error { return errorOf(a.link("GET", linkStatus+to, "")) },
		},
		"eevid list": {
			func(a *app) { a.Mail(to) },
			func(a *app) error { return errorOf(a.eevid("jlist/" + a.Login.EevidKey + "/20260101/20261231")) },
		},
		"eevid search": {
			func(a *app) { a.Mail(to) },
			func(a *app) error { return errorOf(a.eevid("search/" + a.Login.EevidKey + "/xfield/bounce")) },
		},
	} {
		for _, fault := range losses {
			t.Run(name+" "+fault, func(t *testing.T) {
				a := &app{Rig: rig.Start(t, "")}
				vendor.send(a)
				a.Advance("5m")
				loseReply(t, a, fault, func() error { return vendor.query(a) })
				vendor.send(a)
				hasFindings(a.Rig, "")
				a.Advance("5m")
				a.AddFault("{times: 1, delay: 1ms}")
				rig.NoError(t, vendor.query(a))
				vendor.send(a)
				hasFindings(a.Rig, "mail-after-bounce")
			})
		}
	}
}

func TestARetryAfterThatNeverArrivedIsNotIgnored(t *testing.T) {
	a := &app{Rig: rig.Start(t, "")}
	send := func() error { return errorOf(a.surenotify("POST", "/v1/messages", rig.SendTo("jo@example.org"))) }
	const busy = "status: 503, headers: {Retry-After: 600}"
	loseReply(t, a, busy+", delay: 1h", send)
	rig.NoError(t, send())
	hasFindings(a.Rig, "")
	a.AddFault("{times: 1, delay: 1ms, " + busy + "}")
	rig.Fails(t, send(), "503")
	rig.NoError(t, send())
	hasFindings(a.Rig, "retry-after-ignored")
}

func TestQASHoldsAClientOnlyToARetryThatArrived(t *testing.T) {
	t.Parallel()
	const address = "greylist@mockmail.test"
	for _, fault := range []string{"drop: after", "truncate: true", "delay: 1h"} {
		t.Run(fault, func(t *testing.T) {
			a := &app{Rig: rig.Start(t, "")}
			loseReply(t, a, fault, func() error {
				return errorOf(a.call("GET", "/v2/validity/"+address+"?timeout=5&key=test-key", "", nil))
			})
			a.Advance("100s")
			a.Validate(address).Has(`{"retry":200}`) // the lost request has taken effect
			hasFindings(a.Rig, "")
			a.Validate(address)
			hasFindings(a.Rig, "qas-retry-too-soon")
		})
	}
}

func TestAskingLinkAfterALostSendIsFreeOnlyOnceAndOnlyForThatMail(t *testing.T) {
	a := &app{Rig: rig.Start(t, "")}
	send := func(ref string) func() error {
		return func() error { return errorOf(a.link("POST", "/send", "["+rig.LinkItem(ref+"@example.org", ref)+"]")) }
	}
	loseReply(t, a, "drop: before", send("never"))
	loseReply(t, a, "drop: after", send("taken"))
	a.LinkStatus("never").OK(http.StatusNotFound)
	a.LinkStatus("taken").OK(200)
	hasFindings(a.Rig, "")
	a.LinkStatus("mistyped").OK(http.StatusNotFound)
	a.LinkStatus("taken").OK(200)
	hasFindings(a.Rig, "sp247-polling-too-fast bad-request")
}

func TestAfterAQueryHasFoundALostSendOnlyTheSameMailIsADuplicate(t *testing.T) {
	t.Parallel()
	for name, vendor := range map[string]struct {
		send func(a *app, code string) error
		ask  func(a *app)
	}{
		"surenotify": {func(a *app, code string) error {
			return errorOf(a.surenotify("POST", "/v1/messages",
				rig.SendBody(`"recipients":[{"address":"jo@example.org","variables":{"code":"`+code+`"}}]`)))
		}, func(a *app) { a.Events("").OK(200) }},
		"sp247": {func(a *app, code string) error {
			return errorOf(a.link("POST", "/send", "["+rig.LinkItem("jo@example.org", code)+"]"))
		}, func(a *app) { a.LinkStatus("first").OK(200) }},
	} {
		t.Run(name, func(t *testing.T) {
			a := &app{Rig: rig.Start(t, "")}
			loseReply(t, a, "drop: after", func() error { return vendor.send(a, "first") })
			vendor.ask(a)
			rig.NoError(t, vendor.send(a, "second"))
			hasFindings(a.Rig, "")
			rig.NoError(t, vendor.send(a, "first"))
			hasFindings(a.Rig, "duplicate-send")
		})
	}
}

func TestOnlyADeleteThatHasTakenEffectMayBeRepeated(t *testing.T) {
	a := &app{Rig: rig.Start(t, "")}
	remove := func() error { return errorOf(a.surenotify("DELETE", "/v1/webhooks", `{"type":3}`)) }
	loseReply(t, a, "drop: before", remove)
	rig.Fails(t, remove(), "500")
	hasFindings(a.Rig, "bad-request")
	a.Hook(3, a.DeadURL())
	loseReply(t, a, "drop: after", remove)
	rig.Fails(t, remove(), "500")
	hasFindings(a.Rig, "bad-request")
}

func TestACutUploadExcusesTheOthersOfItsConnectionAndNoMore(t *testing.T) {
	r := rig.Start(t, "faults: [{sftp: cut, skip: 1, times: 1}, {sftp: cut, bytes: 1000, skip: 1}]")
	session := r.SFTP()
	rig.Must(session.Create("incoming/bystander.csv"))
	rig.Fails(t, session.Put("incoming/cut.csv", rig.SmallCSV))
	r.Get("/requests?operation=put&min=2&wait=30s")
	hasFindings(r, "")
	session = r.SFTP()
	rig.Must(session.Create("incoming/abandoned.csv")) // before the second fault's bytes
	rig.NoError(t, session.Conn.Close())
	r.Get("/requests?operation=put&min=3&wait=30s")
	hasFindings(r, "qas-upload-aborted")
}
