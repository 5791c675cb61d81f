package contract_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/smtp"
	"strings"
	"testing"
)

// statuses sends n times, and lists the statuses with a dash for a broken connection.
func (r *rig) statuses(n int) string {
	var all []string
	for range n {
		if got, err := r.trySend("a@example.com"); err != nil {
			all = append(all, "-")
		} else {
			all = append(all, fmt.Sprint(got.status))
		}
	}
	return strings.Join(all, " ")
}

func TestFaultsStrikeExactlyWhenAndWhereTold(t *testing.T) {
	r := start(t, "")
	for faults, want := range map[string]string{
		"{vendor: surenotify, operation: send, skip: 2, times: 3, status: 503}": "200 200 503 503 503 200",
		"{every: 3, status: 500}":                             "200 200 500 200 200 500",
		"{skip: 1, every: 2, times: 1, status: 500}":          "200 200 500 200 200 200",
		"{times: 2, status: 503}, {times: 1, status: 500}":    "503 503 500 200 200 200",
		"{delay: 1ms, jitter: 1ms}, {times: 1, drop: before}": "- 200 200 200 200 200",
		"{probability: 0, status: 500}, {vendor: qas, status: 500}, {operation: events, status: 500}, {recipient: 'b@*', status: 500}": "200 200 200 200 200 200",
		"{probability: 1, recipient: 'A@*', status: 429}": "429 429 429 429 429 429",
	} {
		equal(t, faults+r.sandbox("faults: ["+faults+"]").statuses(6), faults+want)
	}
}

func TestFaultsHaveAWindowOnTheClock(t *testing.T) {
	r := start(t, "faults: [{from: 1m, until: 2026-01-05T09:02:00Z, status: 503}]")
	var got string
	for _, pause := range []string{"59s", "1s", "59s", "1s"} {
		r.advance(pause)
		got += r.statuses(1) + " "
	}
	equal(t, got, "200 503 503 200 ")

	r = r.sandbox("faults: [{until: 10m, status: 503}]")
	r.control("PUT", "/clock", `{"now":"2020-01-01"}`).ok(200)
	r.advance("10m")
	equal(t, r.statuses(1), "200")
}

func TestFaultsAreAddedCountedAndRemovedAtRunTime(t *testing.T) {
	r := start(t, "faults: [{vendor: qas, status: 500}]")
	id := r.control("POST", "/faults", `{"vendor":"surenotify","skip":1,"status":503}`).ok(201).at("id")
	equal(t, r.statuses(3), "200 503 503")
	r.get("/faults").has(`{"total":2,"items":[{"status":503,"hits":2,"seen":3,"scripted":false},{"hits":0,"scripted":true}]}`)
	r.get("/requests?status=503").has(`{"items":[{"faults":["` + id + `"]},{}]}`)
	r.control("PUT", "/scenario", "").has(`{"counts":{"faults":1,"messages":1}}`)
	r.control("DELETE", "/faults/"+id, "").ok(204)
	r.control("DELETE", "/faults/"+id, "").ok(404)
	r.addFault("status: 500")
	r.control("DELETE", "/faults", "").ok(204)
	equal(t, r.statuses(1), "200")
	r.control("POST", "/faults", `{"vendor":"surenotify","operation":"snd","status":503}`).ok(400).has(`{"line":1,"column":36}`)
}

func TestAStatusFaultUsesEachVendorsEnvelope(t *testing.T) {
	r := start(t, "", shipped("outage"))
	r.surenotify("POST", "/v1/messages", sendTo("a@example.com")).is(503, `{"message":"Service Unavailable"}`)
	r.linkSend(linkItem("a@example.com", "r")).is(503, linkError("2", "Temporary internal error"))
	r.jlist("").is(503, `{"id":"-1","error":"Service Unavailable"}`)
	r.validate("a@example.com").is(503, `{"error":"Service Unavailable"}`)
	equal(t, r.everest("[]").ok(503).body, "")
	fails(t, r.tryMail("sender@example.com", plainMail, "a@example.org"), "421", "Service not available")
	_, err := r.dialSSH()
	fails(t, err, "unable to authenticate")
	r.get("/messages").has(`{"total":0}`)
}

func TestAFaultCanGiveItsOwnBodyOrAProxysPage(t *testing.T) {
	r := start(t, `faults:
  - {times: 1, status: 418, body: {odd: [1.10, 01234, 2026-01-05, "7", null]}, headers: {retry-after: 7}}
  - {times: 1, body: not JSON}
  - {proxy_error: 502}`)
	got := must(r.trySend("a@example.com")).is(418, `{"odd":[1.10,"01234","2026-01-05","7",null]}`)
	equal(t, got.header.Get("Retry-After")+got.header.Get("Content-Type"), "7application/json")
	equal(t, must(r.trySend("a@example.com")).ok(200).body, "not JSON")
	got = must(r.trySend("a@example.com")).ok(502)
	contains(t, got.header.Get("Content-Type")+got.body, "text/html<html>", "502 Bad Gateway")
}

func TestALostReplyExposesADoubleSend(t *testing.T) {
	r := start(t, "faults: [{times: 1, drop: before}, {times: 1, drop: after}]")
	equal(t, r.statuses(1), "-")
	r.get("/messages").has(`{"total":0}`)
	equal(t, r.statuses(1), "-")
	r.get("/messages").has(`{"total":1}`)
	r.noFindings()
	equal(t, r.statuses(2), "200 200")
	r.get("/findings").lists("items", "code", "duplicate-send")
	r.get("/requests?status=0").lists("items", "outcome", "connection reset connection reset")
}

func TestATruncatedBodyEndsEarly(t *testing.T) {
	r := start(t, "faults: [{truncate: true, bytes: 7}]")
	got, err := r.trySend("a@example.com")
	equal(t, errors.Is(err, io.ErrUnexpectedEOF), true)
	equal(t, got.ok(200).body, `{"id":"`)
}

func TestAHangLastsUntilTheClientLeavesOrAReset(t *testing.T) {
	r := start(t, "faults: [{hang: true}]")
	hang := func(ctx context.Context) chan error {
		done := make(chan error)
		go func() {
			resp, err := r.client.Do(must(http.NewRequestWithContext(ctx, http.MethodPost, r.URL+"/v1/messages", nil)))
			if err == nil {
				_ = resp.Body.Close()
			}
			done <- err
		}()
		return done
	}
	ctx, leave := context.WithCancel(t.Context())
	impatient, patient := hang(ctx), hang(t.Context())
	r.get("/requests?min=2&wait=30s").lists("items", "outcome", "never answered never answered")
	leave()
	fails(t, <-impatient, "canceled")
	r.control("POST", "/reset", "").ok(200)
	fails(t, <-patient)
}

func TestADelayIsRealTimeOnAFrozenClock(t *testing.T) {
	r := start(t, "faults: [{delay: 1h}]")
	ctx, leave := context.WithCancel(t.Context())
	done := make(chan error)
	go func() {
		req := must(http.NewRequestWithContext(ctx, http.MethodPost, r.URL+"/v1/messages", strings.NewReader(sendTo("a@example.com"))))
		req.Header.Set("x-api-key", "test-key")
		resp, err := r.client.Do(req)
		if err == nil {
			_ = resp.Body.Close()
		}
		done <- err
	}()
	r.get("/requests?wait=30s")
	r.advance("2h")
	r.get("/messages").lists("items", "state", "delivered")
	leave()
	fails(t, <-done, "canceled")
}

func TestARateLimitRunsOnTheClock(t *testing.T) {
	r := start(t, "", shipped("rate-limited"))
	equal(t, r.statuses(6), "200 200 200 200 200 429")
	r.validate("a@example.com").ok(200)
	r.advance("9s")
	got := r.surenotify("GET", "/v1/events", "").is(429, `{"message":"Too Many Requests"}`)
	equal(t, got.header.Get("Retry-After"), "1")
	r.advance("1s")
	equal(t, r.statuses(6), "200 200 200 200 200 429")
}

func TestSMTPFaultsStrikeAtEachStage(t *testing.T) {
	r := start(t, "")
	for _, stage := range []string{"connect", "auth", "mail", "rcpt", "data"} {
		for how, want := range map[string]string{`reply: "452 4.3.1 Out of room"`: "452", "drop: before": ""} {
			r.addFault("{vendor: eevid, times: 1, smtp: " + stage + ", " + how + "}")
			c, err := r.dialSMTP()
			if err == nil {
				err = c.Auth(smtp.PlainAuth("", "sender@example.com", "test", "127.0.0.1"))
			}
			if err == nil {
				err = transact(c, "sender@example.com", plainMail, "a@example.org")
			}
			fails(t, err, want)
			r.get("/requests?limit=1").lists("items", "operation", stage)
		}
	}
	r.get("/messages").has(`{"total":0}`)
	r.addFault("{smtp: data, drop: after, times: 1}")
	fails(t, r.tryMail("sender@example.com", plainMail, "a@example.org"))
	noError(t, r.tryMail("sender@example.com", plainMail, "a@example.org"))
	r.found("duplicate-send", "a@example.org")
}

func TestAnSMTPConnectFaultStaysInItsSandbox(t *testing.T) {
	r := start(t, "")
	box := r.sandbox("faults: [{smtp: connect, reply: 554 No service}]")
	fails(t, box.tryMail(box.login.eevidEmail, plainMail, "a@example.org"), "554", "No service")
	r.mail("a@example.org")

	r.addFault("{smtp: connect, reply: 421 Closed}")
	r.sandbox("").mail("a@example.org")
	fails(t, r.tryMail("sender@example.com", plainMail, "a@example.org"), "421")
}

func TestSFTPFaultsEachInTurn(t *testing.T) {
	r := start(t, "", shipped("batch-trouble"))
	_, err := r.dialSSH()
	fails(t, err, "unable to authenticate")
	fails(t, r.sftp().put("incoming/cut.csv", smallCSV))
	r.get("/requests?operation=put&wait=30s")
	b := r.sftp()
	fails(t, b.put("incoming/full.csv", smallCSV), "no space left")
	for _, name := range []string{"stalled.csv", "short.csv", "fine.csv"} {
		noError(t, b.put("incoming/"+name, smallCSV))
	}
	r.advance("1h")
	b.holds("stalled.csv | fine.csv short.csv")
	equal(t, must(b.read("outgoing/short.csv")), resultHeader+`"a@example.com","verified",""`+"\r\n")
	r.advance("2s")
	equal(t, must(b.read("outgoing/stalled.csv"))+must(b.read("outgoing/fine.csv")), smallResult+smallResult)

	r.addFault("{sftp: cut, bytes: 10}")
	_, err = b.read("outgoing/fine.csv")
	fails(t, err)
}

func TestShippedScenariosHaveTheirEffect(t *testing.T) {
	r := start(t, "")
	effects := map[string]func(*testing.T, *rig){
		"demo": func(_ *testing.T, r *rig) {
			r.get("/messages").has(`{"total":220}`)
			r.message(r.send("jo@fans.example")).lists("due", "do", "deliver open click open")
		},
		"flaky-network": func(t *testing.T, r *rig) {
			r.control("DELETE", "/faults/1", "").ok(204) // the delay
			contains(t, r.statuses(100), "200", "-", "502")
		},
		"bounce-storm": func(_ *testing.T, r *rig) {
			for _, to := range []string{"a@example.com", "a@example.net", "a@example.org", "open@mockmail.test"} {
				r.send(to)
			}
			r.advance("1m")
			r.get("/messages?state=bounced").has(`{"total":4}`)
		},
		"slow-delivery": func(_ *testing.T, r *rig) {
			id := r.send("a@example.com")
			r.advance("44m59s")
			r.message(id).lists("timeline", "do", "defer defer")
			r.advance("1s")
			r.message(id).has(`{"state":"delivered"}`)
		},
		"unreliable-webhooks": func(t *testing.T, r *rig) {
			r.hooks(nil)
			for range 10 {
				r.send("late-bounce@mockmail.test")
			}
			r.advance("1h")
			lacks(t, r.get("/faults").body, `"hits":0`)
			contains(t, r.get("/callbacks").body, `"dropped"`)
		},
	}
	for name, effect := range effects {
		t.Run(name, func(t *testing.T) {
			box := r.in(t).sandbox("")
			box.control("PUT", "/scenario?name="+name, "seed: 1").ok(200)
			effect(t, box)
		})
	}
	// The other scenarios each have tests of their own.
	r.do("GET", "/_mockmail/v1/scenarios", "").lists("items", "name",
		"batch-trouble bounce-storm default demo flaky-network frozen other-readings outage rate-limited slow-delivery unreliable-webhooks")
}
