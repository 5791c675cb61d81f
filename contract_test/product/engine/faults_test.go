package engine_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/smtp"
	"net/textproto"
	"strings"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

// statuses sends n times, and lists the statuses with a dash for a broken connection.
func statuses(r *rig.Rig, n int) string {
	var all []string
	for range n {
		if got, err := r.TrySend("a@example.com"); err != nil {
			all = append(all, "-")
		} else {
			all = append(all, fmt.Sprint(got.Status))
		}
	}
	return strings.Join(all, " ")
}

func TestFaultsStrikeExactlyWhenAndWhereTold(t *testing.T) {
	r := rig.Start(t, "")
	for faults, want := range map[string]string{
		"{vendor: surenotify, operation: send, skip: 2, times: 3, status: 503}": "200 200 503 503 503 200",
		"{every: 3, status: 500}":                             "200 200 500 200 200 500",
		"{skip: 1, every: 2, times: 1, status: 500}":          "200 200 500 200 200 200",
		"{times: 2, status: 503}, {times: 1, status: 500}":    "503 503 500 200 200 200",
		"{delay: 1ms, jitter: 1ms}, {times: 1, drop: before}": "- 200 200 200 200 200",
		"{probability: 0, status: 500}, {vendor: qas, status: 500}, {operation: events, " +
			"status: 500}, {recipient: 'b@*', status: 500}": "200 200 200 200 200 200",
		"{probability: 1, recipient: 'A@*', status: 429}": "429 429 429 429 429 429",
	} {
		rig.Equal(t, faults+statuses(r.Sandbox("faults: ["+faults+"]"), 6), faults+want)
	}
}

func TestFaultsHaveAWindowOnTheClock(t *testing.T) {
	r := rig.Start(t, "faults: [{from: 1m, until: 2026-01-05T09:02:00Z, status: 503}]")
	var got string
	for _, pause := range []string{"59s", "1s", "59s", "1s"} {
		r.Advance(pause)
		got += statuses(r, 1) + " "
	}
	rig.Equal(t, got, "200 503 503 200 ")

	r = r.Sandbox("faults: [{until: 10m, status: 503}]")
	r.Control("PUT", "/clock", `{"now":"2020-01-01"}`).OK(200)
	r.Advance("10m")
	rig.Equal(t, statuses(r, 1), "200")
}

func TestFaultsAreAddedCountedAndRemovedAtRunTime(t *testing.T) {
	r := rig.Start(t, "faults: [{vendor: qas, status: 500}]")
	id := r.Control("POST", "/faults", `{"vendor":"surenotify","skip":1,"status":503}`).OK(201).At("id")
	rig.Equal(t, statuses(r, 3), "200 503 503")
	r.Get("/faults").
		Has(`{"total":2,"items":[{"status":503,"hits":2,"seen":3,"scripted":false},{"hits":0,"scripted":true}]}`)
	r.Get("/requests?status=503").Has(`{"items":[{"faults":["` + id + `"]},{}]}`)
	r.Control("PUT", "/scenario", "").Has(`{"counts":{"faults":1,"messages":1}}`)
	r.Control("DELETE", "/faults/"+id, "").OK(204)
	r.Control("DELETE", "/faults/"+id, "").OK(404)
	r.AddFault("status: 500")
	r.Control("DELETE", "/faults", "").OK(204)
	rig.Equal(t, statuses(r, 1), "200")
	r.Control("POST", "/faults", `{"vendor":"surenotify","operation":"snd","status":503}`).
		OK(400).Has(`{"line":1,"column":36}`)
}

func TestAStatusFaultUsesEachVendorsEnvelope(t *testing.T) {
	r := rig.Start(t, "", rig.Shipped("outage"))
	r.Surenotify("POST", "/v1/messages", rig.SendTo("a@example.com")).Is(503, `{"message":"Service Unavailable"}`)
	r.LinkSend(rig.LinkItem("a@example.com", "r")).Is(503, rig.LinkError("2", "Temporary internal error"))
	r.JList("").Is(503, `{"id":"-1","error":"Service Unavailable"}`)
	r.Validate("a@example.com").Is(503, `{"error":"Service Unavailable"}`)
	rig.Equal(t, r.Everest("[]").OK(503).Body, "")
	rig.Fails(t, r.TryMail("sender@example.com", rig.PlainMail, "a@example.org"), "421", "Service not available")
	_, err := r.DialSSH()
	rig.Fails(t, err, "unable to authenticate")
	r.Get("/messages").Has(`{"total":0}`)
}

func TestAFaultCanGiveItsOwnBodyOrAProxysPage(t *testing.T) {
	r := rig.Start(t, `faults:
  - {times: 1, status: 418, body: {odd: [1.10, 01234, 2026-01-05, "7", null]}, headers: {retry-after: 7}}
  - {times: 1, body: not JSON}
  - {proxy_error: 502}`)
	got := rig.Must(r.TrySend("a@example.com")).Is(418, `{"odd":[1.10,"01234","2026-01-05","7",null]}`)
	rig.Equal(t, got.Header.Get("Retry-After")+got.Header.Get("Content-Type"), "7application/json")
	rig.Equal(t, rig.Must(r.TrySend("a@example.com")).OK(200).Body, "not JSON")
	got = rig.Must(r.TrySend("a@example.com")).OK(502)
	rig.Contains(t, got.Header.Get("Content-Type")+got.Body, "text/html<html>", "502 Bad Gateway")
}

func TestALostReplyExposesADoubleSend(t *testing.T) {
	r := rig.Start(t, "faults: [{times: 1, drop: before}, {times: 1, drop: after}]")
	rig.Equal(t, statuses(r, 1), "-")
	r.Get("/messages").Has(`{"total":0}`)
	rig.Equal(t, statuses(r, 1), "-")
	r.Get("/messages").Has(`{"total":1}`)
	r.NoFindings()
	rig.Equal(t, statuses(r, 2), "200 200")
	r.Get("/findings").Lists("items", "code", "duplicate-send")
	r.Get("/requests?status=0").Lists("items", "outcome", "connection reset connection reset")
}

func TestATruncatedBodyEndsEarly(t *testing.T) {
	r := rig.Start(t, "faults: [{truncate: true, bytes: 7}]")
	got, err := r.TrySend("a@example.com")
	rig.Equal(t, errors.Is(err, io.ErrUnexpectedEOF), true)
	rig.Equal(t, got.OK(200).Body, `{"id":"`)
}

func TestAHangLastsUntilTheClientLeavesOrAReset(t *testing.T) {
	r := rig.Start(t, "faults: [{hang: true}]")
	hang := func(ctx context.Context) chan error {
		done := make(chan error)
		go func() {
			resp, err := r.Client.Do(
				rig.Must(http.NewRequestWithContext(ctx, http.MethodPost, r.URL+"/v1/messages", nil)))
			if err == nil {
				_ = resp.Body.Close()
			}
			done <- err
		}()
		return done
	}
	ctx, leave := context.WithCancel(t.Context())
	impatient, patient := hang(ctx), hang(t.Context())
	r.Get("/requests?min=2&wait=30s").Lists("items", "outcome", "never answered never answered")
	leave()
	rig.Fails(t, <-impatient, "canceled")
	r.Control("POST", "/reset", "").OK(200)
	rig.Fails(t, <-patient)
}

func TestADelayIsRealTimeOnAFrozenClock(t *testing.T) {
	r := rig.Start(t, "faults: [{delay: 1h}]")
	ctx, leave := context.WithCancel(t.Context())
	done := make(chan error)
	go func() {
		req := rig.Must(http.NewRequestWithContext(ctx, http.MethodPost,
			r.URL+"/v1/messages", strings.NewReader(rig.SendTo("a@example.com"))))
		req.Header.Set("x-api-key", "test-key")
		resp, err := r.Client.Do(req)
		if err == nil {
			_ = resp.Body.Close()
		}
		done <- err
	}()
	r.Get("/requests?wait=30s")
	r.Advance("2h")
	r.Get("/messages").Lists("items", "state", "delivered")
	leave()
	rig.Fails(t, <-done, "canceled")
}

func TestARateLimitRunsOnTheClock(t *testing.T) {
	r := rig.Start(t, "", rig.Shipped("rate-limited"))
	rig.Equal(t, statuses(r, 6), "200 200 200 200 200 429")
	r.Validate("a@example.com").OK(200)
	r.Advance("9s")
	got := r.Surenotify("GET", "/v1/events", "").Is(429, `{"message":"Too Many Requests"}`)
	rig.Equal(t, got.Header.Get("Retry-After"), "1")
	r.Advance("1s")
	rig.Equal(t, statuses(r, 6), "200 200 200 200 200 429")
}

func TestSMTPFaultsStrikeAtEachStage(t *testing.T) {
	r := rig.Start(t, "")
	for _, stage := range []string{"connect", "auth", "mail", "rcpt", "data"} {
		for how, want := range map[string]string{`reply: "452 4.3.1 Out of room"`: "452", "drop: before": ""} {
			r.AddFault("{vendor: eevid, times: 1, smtp: " + stage + ", " + how + "}")
			c, err := r.DialSMTP()
			if err == nil {
				err = c.Auth(smtp.PlainAuth("", "sender@example.com", "test", "127.0.0.1"))
			}
			if err == nil {
				err = rig.Transact(c, "sender@example.com", rig.PlainMail, "a@example.org")
			}
			rig.Fails(t, err, want)
			rig.Equal(t, errors.As(err, new(*textproto.Error)), want != "") // a drop has no reply
			r.Get("/requests?limit=1").Lists("items", "operation", stage)
		}
	}
	r.Get("/messages").Has(`{"total":0}`)
	r.AddFault("{smtp: data, drop: after, times: 1}")
	rig.Fails(t, r.TryMail("sender@example.com", rig.PlainMail, "a@example.org"))
	rig.NoError(t, r.TryMail("sender@example.com", rig.PlainMail, "a@example.org"))
	r.Found("duplicate-send", "a@example.org")
}

func TestAnSMTPConnectFaultStaysInItsSandbox(t *testing.T) {
	r := rig.Start(t, "")
	box := r.Sandbox("faults: [{smtp: connect, reply: 554 No service}]")
	rig.Fails(t, box.TryMail(box.Login.EevidEmail, rig.PlainMail, "a@example.org"), "554", "No service")
	r.Mail("a@example.org")

	r.AddFault("{smtp: connect, reply: 421 Closed}")
	r.Sandbox("").Mail("a@example.org")
	rig.Fails(t, r.TryMail("sender@example.com", rig.PlainMail, "a@example.org"), "421")
}

func TestSFTPFaultsEachInTurn(t *testing.T) {
	r := rig.Start(t, "", rig.Shipped("batch-trouble"))
	_, err := r.DialSSH()
	rig.Fails(t, err, "unable to authenticate")
	rig.Fails(t, r.SFTP().Put("incoming/cut.csv", rig.SmallCSV))
	r.Get("/requests?operation=put&wait=30s")
	b := r.SFTP()
	rig.Fails(t, b.Put("incoming/full.csv", rig.SmallCSV), "no space left")
	for _, name := range []string{"stalled.csv", "short.csv", "fine.csv"} {
		rig.NoError(t, b.Put("incoming/"+name, rig.SmallCSV))
	}
	r.Advance("1h")
	b.Holds("stalled.csv | fine.csv short.csv")
	rig.Equal(t, rig.Must(b.Read("outgoing/short.csv")), rig.ResultHeader+`"a@example.com","verified",""`+"\r\n")
	r.Advance("2s")
	rig.Equal(t, rig.Must(b.Read("outgoing/stalled.csv"))+rig.Must(b.Read("outgoing/fine.csv")),
		rig.SmallResult+rig.SmallResult)

	r.AddFault("{sftp: cut, bytes: 10}")
	_, err = b.Read("outgoing/fine.csv")
	rig.Fails(t, err)
}

func TestShippedScenariosHaveTheirEffect(t *testing.T) {
	r := rig.Start(t, "")
	effects := map[string]func(*testing.T, *rig.Rig){
		"demo": func(_ *testing.T, r *rig.Rig) {
			r.Get("/messages").Has(`{"total":220}`)
			r.Message(r.Send("jo@fans.example")).Lists("due", "do", "deliver open click open")
		},
		"flaky-network": func(t *testing.T, r *rig.Rig) {
			r.Control("DELETE", "/faults/1", "").OK(204) // the delay
			rig.Contains(t, statuses(r, 100), "200", "-", "502")
		},
		"bounce-storm": func(_ *testing.T, r *rig.Rig) {
			for _, to := range []string{"a@example.com", "a@example.net", "a@example.org", "open@mockmail.test"} {
				r.Send(to)
			}
			r.Advance("1m")
			r.Get("/messages?state=bounced").Has(`{"total":4}`)
		},
		"slow-delivery": func(_ *testing.T, r *rig.Rig) {
			id := r.Send("a@example.com")
			r.Advance("44m59s")
			r.Message(id).Lists("timeline", "do", "defer defer")
			r.Advance("1s")
			r.Message(id).Has(`{"state":"delivered"}`)
		},
		"unreliable-webhooks": func(t *testing.T, r *rig.Rig) {
			r.Hooks(nil)
			for range 10 {
				r.Send("late-bounce@mockmail.test")
			}
			r.Advance("1h")
			rig.Lacks(t, r.Get("/faults").Body, `"hits":0`)
			rig.Contains(t, r.Get("/callbacks").Body, `"dropped"`)
		},
	}
	for name, effect := range effects {
		t.Run(name, func(t *testing.T) {
			box := r.In(t).Sandbox("")
			box.Control("PUT", "/scenario?name="+name, "seed: 1").OK(200)
			effect(t, box)
		})
	}
	// The other scenarios each have tests of their own.
	r.Do("GET", "/_mockmail/v1/scenarios", "").Lists("items", "name",
		"batch-trouble bounce-storm default demo flaky-network frozen incident "+
			"other-readings outage rate-limited slow-delivery unreliable-webhooks")
}
