package engine_test

import (
	"strings"
	"testing"

	"github.com/mockmail/mockmail"
	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

// These expectations want nothing, so a filter that could never match would meet them.

func TestAnExpectationOnAWarningsCodeSeesThatWarning(t *testing.T) {
	r := rig.Start(t, "expect: [{findings: {code: empty-parameter}, count: 0}, {findings: {}, count: 0}]")
	r.Events("id=")
	r.Get("/verdict").Has(`{"passed":false,"checks":[{"passed":false,"got":1},{"passed":true}]}`)
	r.Get("/findings?code=empty-parameter").Has(`{"total":1}`)
	r.Get("/findings?code=empty-parameter&severity=error").Has(`{"total":0}`)
}

func TestAFilterThatCanNeverMatchFailsItsExpectation(t *testing.T) {
	r := rig.Start(t, `expect:
- {requests: {status: 5xx}, count: 0}
- {findings: {code: no-traffic}, count: 0}
- {requests: {method: post}, count: 0}`)
	r.Send("jo@example.com")
	r.Get("/verdict").Has(`{"passed":false,"checks":[
		{"passed":false,"uncertain":true,
		 "message":"it cannot be counted: status: \"5xx\" is not one status, such as 503"},
		{"passed":false,"uncertain":true,"message":"~.*use --fail-on no-traffic there"},
		{"passed":false,"got":1}]}`)
	r.Control("GET", "/requests?status=5xx", "").OK(400)
}

func sendText(r *rig.Rig, to, text string) {
	r.T.Helper()
	r.SendJSON(`{"subject":"Hi","fromAddress":"shop@example.com","content":` + rig.Quote(text) +
		`,"recipients":[{"address":"` + to + `"}]}`)
}

func TestEachVerdictOnBodiesSeesTheMailSinceTheLast(t *testing.T) {
	r := rig.Start(t, `expect:
- {messages: {body: password is hunter2}, count: 0}
- {messages: {body: welcome, state: delivered}, count: 1}`)
	sendText(r, "jo@example.com", "Welcome")
	r.Get("/verdict").Has(`{"checks":[{"passed":true},{"passed":false,"nearest":[{"differs":["state"]}]}]}`)
	r.Advance("1m")
	r.Get("/verdict").Has(`{"passed":true}`)
	sendText(r, "al@example.com", "Your password is <b>hunter2</b>")
	r.Get("/verdict").Has(`{"checks":[{"passed":false,"got":1},{"passed":true}]}`)
	r.Control("PUT", "/scenario", "expect: [{messages: {body: goodbye, to: jo@example.com}}]").OK(200)
	r.Get("/verdict").Has(`{"checks":[{"got":0,"nearest":[{"differs":["body"]},{"differs":["to","body"]}]}]}`)
}

func TestAMailThatIsTooLargeToReadFailsAnExpectationOnBodies(t *testing.T) {
	r := rig.Start(t, "expect: [{messages: {body: secret}, count: 0}]", func(o *mockmail.Options) {
		o.Limits.Memory = 64 << 20
	})
	sendText(r, "jo@example.com", strings.Repeat("a secret ", 300_000))
	r.Get("/verdict").Has(`{"passed":false,"checks":[
		{"uncertain":true,"message":"~it cannot be counted: .*--max-memory.*"}]}`)
}

func TestAListRefusesAMistypedOperationEventOrCode(t *testing.T) {
	r := rig.Start(t, "")
	for query, meant := range map[string]string{
		"requests?operation=snd": "send", "callbacks?event=bounced": "bounce",
		"findings?code=bad-requst": "bad-request",
	} {
		rig.Contains(t, r.Control("GET", "/"+query, "").OK(400).At("detail"), `did you mean "`+meant+`"?`)
	}
}
