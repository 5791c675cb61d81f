package engine_test

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"strings"
	"testing"

	"github.com/mockmail/mockmail"
	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func TestAVerdictCountsWhatTheListsShow(t *testing.T) {
	r := rig.Start(t, `expect:
  - {name: one welcome, messages: {to: jo@example.com, subject: Hello}, count: 1}
  - {requests: {operation: send}, min: 2, max: 3}
  - {callbacks: {event: bounce, state: delivered}}
  - {findings: {}, max: 0}
  - {everest/events: {}, max: 1}
  - {qas/files: {folder: outgoing}, count: 0}`)
	r.Get("/verdict").Has(`{"passed":false}`).Lists("checks", "passed", "false false false true true true").
		Lists("checks", "want", "exactly 1 2 to 3 at least 1 exactly 0 at most 1 exactly 0")
	r.Hooks(nil)
	r.Send("joe@example.com")
	r.Get("/verdict").Part("checks.0").Has(`{"name":"one welcome","passed":false,"got":0,
		"message":"got 0, want exactly 1","nearest":[{"differs":["to"],"item":{"to":"joe@example.com"}}]}`)
	r.Send("jo@example.com")
	r.Send("bounce@mockmail.test")
	r.Advance("1s")
	r.Get("/verdict").Has(`{"passed":true}`).Part("checks.1").
		Is(200, `{"name":"requests operation=send","passed":true,"got":3,"want":"2 to 3"}`)
	r.Send("jo@example.com")
	r.Get("/verdict").Lists("checks", "passed", "false false true true true true").
		Lists("checks.0.nearest", "item.state", "queued delivered")
	r.Sandbox("").Get("/verdict").Is(200, `{"passed":true,"checks":[]}`)
}

func TestACountThatRetentionHasMadeUncertainFails(t *testing.T) {
	r := rig.Start(t, `expect:
  - {messages: {to: first@example.com}, count: 0}
  - {messages: {to: first@example.com}}
  - {messages: {}, min: 2}
  - {messages: {}, max: 3}
  - {messages: {}, max: 1}
  - {messages: {}, min: 9}`, func(o *mockmail.Options) { o.Limits.Messages = 2 })
	for _, to := range []string{"first", "second", "third"} {
		r.Send(to + "@example.com")
	}
	got := r.Get("/verdict").Lists("checks", "passed", "false false true true false false").
		Lists("checks", "uncertain", "true true    ")
	rig.Contains(t, got.At("checks.0.message"), "uncertain", "retention has dropped 1 messages")
}

func warnings(r *rig.Rig) string {
	return strings.Join(r.Get("/findings?severity=warning").Each("items", "code"), " ")
}

func TestARequestThatComesAgainBeforeItsRetryAfterIsAWarning(t *testing.T) {
	r := rig.Start(t, "")
	for _, fault := range []string{
		"{times: 1, status: 503, headers: {Retry-After: 600}}",
		`{times: 1, status: 503, headers: {Retry-After: "Mon, 05 Jan 2026 09:10:00 GMT"}}`,
		"{rate_limit: {mails: 1, per: 10m}}",
	} {
		for wait, want := range map[string]string{"599s": "retry-after-ignored", "10m": ""} {
			box := r.Sandbox("{clock: {start: 2026-01-05T09:00:00Z}, faults: [" + fault + "]}")
			if statuses(box, 1) == "200" { // the quota has room for one
				rig.Equal(t, statuses(box, 1), "429")
			}
			_, _ = box.TrySend("another@example.com")
			box.Events("").OK(200)
			box.Advance(wait)
			statuses(box, 1)
			rig.Equal(t, warnings(box), want)
			box.NoFindings()
		}
	}
}

func TestAClientThatWaitsInRealTimeHeedsRetryAfterWhileTheClockStandsStill(t *testing.T) {
	r := rig.Start(t, `faults:
  - {operation: send, times: 1, status: 503, headers: {Retry-After: 1}}
  - {operation: events, status: 503, headers: {Retry-After: 600}}`)
	r.Events("").OK(503) // its pause is no other request's
	rig.Equal(t, statuses(r, 1), "503")
	r.Control("GET", "/messages?wait=1s", "").OK(408) // the client's pause
	rig.Equal(t, statuses(r, 1), "200")
	rig.Equal(t, warnings(r), "")
}

func TestMailAfterABounceOrComplaintThatTheAppKnowsOfIsAWarning(t *testing.T) {
	r := rig.Start(t, "")
	const hard, warned = "bounce@mockmail.test", "mail-after-bounce"
	byHook := func(status int) func(*rig.Rig, string) {
		return func(box *rig.Rig, to string) {
			box.Hooks(func(_ int, post rig.Reply) int {
				if post.At("event") == "delivery" { // which would hold back the next
					return 200
				}
				return status
			})
			box.Send(to)
			box.Advance("1m")
		}
	}
	byQuery := func(query string) func(*rig.Rig, string) {
		return func(box *rig.Rig, to string) {
			box.Send(to)
			box.Advance("1m")
			box.Events(query).OK(200)
		}
	}
	for name, c := range map[string]struct {
		to   string
		tell func(box *rig.Rig, to string)
		want string
	}{
		"a webhook": {hard, byHook(200), warned}, "a complaint": {"complaint@mockmail.test", byHook(200), warned},
		"a query": {hard, byQuery(""), warned},
		"LINK's status": {hard, func(box *rig.Rig, to string) {
			box.Queue(to)
			box.Advance("5m")
			box.LinkStatus(to).OK(200)
		}, warned},
		"eEvidence's list": {hard, func(box *rig.Rig, to string) {
			box.Mail(to)
			box.Advance("1m")
			box.JList("").OK(200)
		}, warned},
		"a soft bounce": {"full@mockmail.test", byHook(200), ""}, "a webhook that failed": {hard, byHook(500), ""},
		"a query for something else": {hard, byQuery("status=delivery"), ""},
		"a webhook that was lost": {hard, func(box *rig.Rig, to string) {
			box.AddFault("{callback: drop, event: bounce}")
			byHook(200)(box, to)
		}, ""},
	} {
		box := r.Sandbox("clock: {start: 2026-01-05T09:00:00Z}")
		c.tell(box, c.to)
		box.Send("other@example.com") // a sound client goes on with the others
		rig.Equal(t, warnings(box), "")
		box.Send(strings.ToUpper(c.to))
		rig.Equal(t, name+": "+warnings(box), name+": "+c.want)
	}
}

func TestAGateTellsOfABounceButNotToAnotherAccount(t *testing.T) {
	r := rig.Start(t, secondKey)
	r.Hooks(nil)
	r.Send("bounce@mockmail.test")
	r.Advance("1m")
	r.Do("POST", "/v1/messages", rig.SendTo("bounce@mockmail.test"), "x-api-key", "second-key").OK(200)
	rig.Equal(t, warnings(r), "")
	box := r.Sandbox(rig.GateTo(rig.Listen(t, nil)))
	box.Queue("bounce@mockmail.test")
	box.Advance("1m")
	box.Queue("bounce@mockmail.test")
	rig.Equal(t, warnings(box), "mail-after-bounce")
}

func TestAForgedCallbackThatIsAcceptedIsAWarning(t *testing.T) {
	r := rig.Start(t, "")
	for verifies, want := range map[bool]string{false: "forged-callback-accepted", true: ""} {
		box := r.Sandbox("faults: [{callback: bad-signature, times: 1}]")
		receiver := box.Hooks(func(_ int, post rig.Reply) int {
			mac := hmac.New(sha256.New, []byte(box.Login.SurenotifyKey))
			mac.Write([]byte(post.At("mail.id") + post.At("event")))
			if verifies && post.Header.Get("X-Surenotify-Signature") != hex.EncodeToString(mac.Sum(nil)) {
				return 401
			}
			return 200
		})
		box.Send("jo@example.com")
		box.Send("al@example.com")
		box.Advance("1s")
		rig.Equal(t, len(receiver.Got()), 2)
		box.Get("/callbacks").Has(`{"items":[{"state":"delivered"},{"fault":"1"}]}`)
		rig.Equal(t, warnings(box), want)
	}
}
