package front_test

import (
	"strings"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

const newYear = "seed: 7\nclock: {start: 2030-01-01, frozen: true}\n"

func TestAWaitThatRunsOutSaysFirstThatTheClockIsFrozen(t *testing.T) {
	r := rig.Start(t,
		newYear+"mailboxes: [{match: jo@*, timeline: [{after: 1s, do: deliver}, {after: 1m, do: bounce}]}]")
	explanation := func(query string) string {
		return r.Control("GET", "/messages?wait=1ms&"+query, "").OK(408).At("explanation")
	}
	rig.Equal(t, explanation(""), "Waited 1ms for messages: wanted 1, got 0.\n"+
		"No request has reached this sandbox. Does the app have its URL and its credentials?")
	r.SendJSON(rig.SendBody(`"subject":"Hi","recipients":[{"address":"jo@example.com"}]`))
	rig.Equal(t, explanation("state=bounced&subject=Hello"), `The clock is frozen, and a step is due in 1s. `+
		`It happens only when you advance the clock.
Waited 1ms for messages with state "bounced" and subject "Hello": wanted 1, got 0.
The nearest:
  the surenotify mail "Hi" to "jo@example.com" (queued, deliver in 1s, bounce in 1m1s): `+
		`state is "queued", not "bounced"; subject is "Hi", not "Hello"`)
	r.Advance("2m")
	rig.Equal(t, explanation("min=2"), "Waited 1ms for messages: wanted 2, got 1.")
}

func TestEveryListHasWordsForItsNearestItem(t *testing.T) {
	r := rig.Start(t, newYear+"faults: [{status: 503, skip: 9}]\nmailboxes: [{match: x@*, like: bounce}]")
	r.Hooks(nil)
	r.Send("jo@example.com")
	r.Advance("1m")
	r.Post(`{"event":"created","messageId":"m"}`, `{"event":"opened"}`)
	r.Control("PUT", "/qas/files/incoming/a.csv", rig.SmallCSV).OK(201)
	for query, words := range map[string]string{
		"/requests?status=500&vendor=surenotify": `surenotify POST /v1/messages (200): status is "200", not "500"`,
		"/callbacks?state=failed": `callback delivery about "jo@example.com" (delivered, ` +
			`attempt 1 got 200)`,
		"/findings?code=x":               "the error ",
		"/faults?name=x":                 "the fault 1",
		"/mailboxes?name=x":              "the mailbox 1",
		"/qas/files?name=x":              `the file "a.csv"`,
		"/everest/events?event=click":    `the event created for "": event is "created", not "click"`,
		"/everest/timelines?messageId=x": "timeline 1",
		"/everest/discards?scope=body":   "the discard ",
	} {
		rig.Contains(t, r.Control("GET", query+"&wait=1ms", "").OK(408).At("explanation"), words)
	}
	rig.Contains(t, r.Do("GET", "/_mockmail/v1/sandboxes?label=x&wait=1ms", "").OK(408).At("explanation"),
		"the sandbox default")
}

func TestTheDigestHasTheSeedTheFindingsAndTheLastRequests(t *testing.T) {
	r := rig.Start(t, newYear+"faults: [{status: 503, times: 1, skip: 11}]")
	r.Do("POST", "/v1/messages", "{}", "x-api-key", "wrong")
	for range 11 {
		rig.Must(r.TrySend("jo@example.com"))
	}
	digest := r.Get("/digest").Body
	rig.Contains(t, digest, "mockmail sandbox default, seed 7, clock at 2030-01-01T00:00:00Z\nThe clock is frozen",
		"Findings:\n  bad-credentials: ", "Requests, the last 10:\n  request 3, surenotify POST /v1/messages (200)\n")
	rig.Equal(t, strings.HasSuffix(digest, "request 12, surenotify POST /v1/messages (503, fault 1)\n"), true)
}

func TestWordsCannotSteerATerminal(t *testing.T) {
	r := rig.Start(t, newYear+`expect: [{name: "a\e[2J", messages: {to: x}}]`)
	r.LinkSend(rig.LinkItem("jo@example.com", "r", `"data":"Subject: =?utf-8?q?a=1B[2J=0Ab=E2=80=AE?=\r\n\r\nHi\r\n"`))
	r.Do("GET", "/v1/%1B[2J", "", "x-api-key", "test-key")
	for _, text := range []string{
		r.Control("GET", "/messages?wait=1ms&subject=%1B%0Ax", "").At("explanation"),
		r.Get("/verdict").At("explanation"), r.Get("/digest").Body,
	} {
		rig.Contains(t, text, "[2J")
		rig.Lacks(t, text, "\x1b", "\u202e", "\nb", "\nx")
	}
}
