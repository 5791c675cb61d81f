package engine_test

import (
	"net/http"
	"net/http/httptest"
	"sync"
	"testing"
	"time"

	"github.com/mockmail/mockmail"
	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func TestCallbacksAreRetriedWithBackOffAndStayInOrder(t *testing.T) {
	r := rig.Start(t, "")
	hooks := r.Hooks(func(n int, _ rig.Reply) int { return map[bool]int{true: 500, false: 200}[n <= 3] })
	r.Send("late-bounce@mockmail.test")
	r.Advance("1m")
	hooks.Saw("event", "delivery delivery delivery")
	r.Get("/callbacks?event=delivery").Has(`{"items":[{"state":"pending","next_attempt":"2026-01-05T09:02:36Z"}]}`)
	r.Advance("1h")
	hooks.Saw("event", "delivery delivery delivery delivery bounce")
	r.Get("/callbacks").Lists("items.1.attempts", "status", "500 500 500 200").
		Lists("items.0.attempts", "at", "2026-01-05T09:02:36Z").
		Lists("items.1.attempts", "at",
			"2026-01-05T09:00:01Z 2026-01-05T09:00:06Z 2026-01-05T09:00:36Z 2026-01-05T09:02:36Z")
	r.Found("callback-failed", "500")
}

func TestCallbacksGiveUpAndFollowNoRedirect(t *testing.T) {
	r := rig.Start(t, "")
	elsewhere := rig.Listen(t, nil)
	moved := httptest.NewServer(http.RedirectHandler(elsewhere.URL, http.StatusTemporaryRedirect))
	defer moved.Close()
	r.Hook(3, moved.URL)
	r.Send("a@example.com")
	r.Advance("30d")
	rig.Equal(t, len(elsewhere.Got()), 0)
	r.Get("/callbacks").Lists("items", "state", "failed").
		Lists("items.0.attempts", "status", "307 307 307 307 307 307 307 307")
	r.Control("POST", "/callbacks/1/resend", "").OK(200).Has(`{"id":2,"attempts":[{"status":307}]}`)
	r.Control("POST", "/callbacks/9/resend", "").OK(404)
}

func TestAnUnreachableReceiverGetsTheContainerHint(t *testing.T) {
	r := rig.Start(t, "")
	bounces := rig.Listen(t, nil)
	r.Hook(3, r.DeadURL())
	r.Hook(6, bounces.URL)
	r.Send("bounce@mockmail.test")
	r.Advance("1s")
	r.Found("callback-unreachable", "container")
	bounces.Saw("event", "bounce")
}

func TestACallbackWaitsForTheReply(t *testing.T) {
	r := rig.Start(t, "mailboxes: [{match: '*', timeline: [{do: deliver}]}]\n"+
		"faults: [{operation: send, delay: 1h, recipient: held@example.com}]")
	hooks := r.Hooks(nil)
	var sending sync.WaitGroup
	sending.Go(func() { _, _ = r.TrySend("held@example.com") })
	r.Get("/callbacks?to=held@example.com&wait=30s")
	r.Send("free@example.com")
	r.Get("/callbacks?state=delivered&wait=30s")
	hooks.Saw("mail.to", "free@example.com")
	r.Control("POST", "/reset", "").OK(200)
	sending.Wait()
	hooks.Saw("mail.to", "free@example.com")
}

func TestASlowReceiverHoldsUpNobodyElse(t *testing.T) {
	release := make(chan struct{})
	slow := rig.Listen(t, func(int, rig.Reply) int {
		<-release
		return 200
	})
	r := rig.Start(t, rig.GateTo(slow), func(o *mockmail.Options) { o.Limits.CallbackTimeout = time.Hour })
	hooks := r.Hooks(nil)
	for range 20 {
		r.Queue("a@example.com")
	}
	r.Send("late-bounce@mockmail.test")
	var advancing sync.WaitGroup
	advancing.Go(func() { r.Advance("1m") })
	r.Get("/callbacks?vendor=surenotify&state=delivered&min=2&wait=30s")
	hooks.Saw("event", "delivery bounce")
	close(release)
	advancing.Wait()
	rig.Equal(t, len(slow.Got()), 20)
}

func TestAReceiverThatNeverAnswersTimesOut(t *testing.T) {
	r := rig.Start(t, "", func(o *mockmail.Options) { o.Limits.CallbackTimeout = 50 * time.Millisecond })
	r.Hooks(func(_ int, post rig.Reply) int {
		<-post.Request.Context().Done()
		return 200
	})
	r.Send("a@example.com")
	r.Advance("1s")
	r.Found("callback-unreachable", "no answer within 50ms")
}

func TestAReceiverMayCallTheAPI(t *testing.T) {
	r := rig.Start(t, "")
	hooks := r.Hooks(func(n int, post rig.Reply) int {
		r.Events("id=" + post.At("mail.id")).OK(200)
		if n == 1 {
			r.Send("second@example.com")
			r.Advance("1s")
		}
		return 200
	})
	r.Send("first@example.com")
	r.Advance("1s")
	hooks.Saw("mail.to", "first@example.com second@example.com")
	r.Get("/callbacks").Lists("items", "state", "delivered delivered")
	r.Get("/clock").Has(`{"now":"2026-01-05T09:00:02Z"}`)
}

func TestCallbackFaults(t *testing.T) {
	r := rig.Start(t, "")
	for fault, want := range map[string][2]string{
		"{callback: drop, event: delivery}":            {"bounce", "bounce"},
		"{callback: duplicate, skip: 1}":               {"delivery bounce bounce", "delivery bounce bounce"},
		"{callback: reorder}":                          {"bounce delivery", "bounce delivery"},
		"{callback: reorder, event: bounce}":           {"delivery", "delivery bounce"},
		"{callback: late, by: 5m, times: 1}":           {"bounce", "bounce delivery"},
		"{callback: drop, recipient: '*@example.com'}": {"delivery bounce", "delivery bounce"},
	} {
		box := r.Sandbox("faults: [" + fault + "]")
		hooks := box.Hooks(nil)
		box.Send("late-bounce@mockmail.test")
		box.Advance("11s")
		hooks.Saw("event", want[0])
		box.Advance("5m")
		hooks.Saw("event", want[1])
	}
}

func TestACallbackCanComeAheadOfTheReply(t *testing.T) {
	r := rig.Start(t, "faults: [{vendor: surenotify, callback: early, times: 1}]")
	hooks := r.Hooks(nil)
	id := r.Send("late-bounce@mockmail.test")
	r.Send("a@example.com")
	hooks.Saw("mail.id", id)
	r.Advance("10s")
	r.Message(id).Lists("timeline", "at", "2026-01-05T09:00:00Z 2026-01-05T09:00:10Z")
}

func TestACallbackCanBeWronglySigned(t *testing.T) {
	r := rig.Start(t, "faults: [{callback: bad-signature, times: 1}]")
	hooks, id := r.Hooks(nil), r.Send("bounce@mockmail.test")
	r.Advance("1s")
	wrong, right := hooks.Got()[0].Header.Get("x-surenotify-signature"),
		hooks.Got()[1].Header.Get("x-surenotify-signature")
	rig.Equal(t, len(wrong) == 64 && wrong != rig.Signature(id+"delivery"), true)
	rig.Equal(t, right, rig.Signature(id+"bounce"))
}

func TestAResendGoesOutAtOnceAndUnspoilt(t *testing.T) {
	r := rig.Start(t, "faults: [{callback: bad-signature}]")
	hooks, id := r.Hooks(func(n int, _ rig.Reply) int {
		return map[bool]int{true: 500, false: 200}[n <= 2]
	}), r.Send("a@example.com")
	r.Advance("1s")
	r.Control("POST", "/callbacks/1/resend", "").Has(`{"state":"pending","attempts":[{"status":500}]}`)
	r.Control("POST", "/callbacks/1/resend", "").Has(`{"state":"delivered"}`)
	rig.Equal(t, hooks.Got()[2].Header.Get("x-surenotify-signature"), rig.Signature(id+"delivery"))
}

func TestAnAdvanceWaitsForWhatWasDueAndNothingLater(t *testing.T) {
	r := rig.Start(t, "mailboxes: [{match: '*', timeline: [{do: deliver}, {after: 1s, do: bounce}]}]",
		func(o *mockmail.Options) { o.Limits.CallbackTimeout = time.Hour })
	first, later := make(chan struct{}), make(chan struct{})
	defer close(later)
	hooks := r.Hooks(func(_ int, post rig.Reply) int {
		<-map[string]chan struct{}{"first@example.com": first, "later@example.com": later}[post.At("mail.to")]
		return 200
	})
	r.Send("first@example.com")
	var advancing sync.WaitGroup
	advancing.Go(func() { r.Advance("1s") })
	r.Get("/messages?state=bounced&wait=30s")
	r.Send("later@example.com")
	close(first)
	advancing.Wait()
	r.Get("/callbacks?to=first@example.com").Lists("items", "state", "delivered delivered")
	rig.Equal(t, len(hooks.Got()) >= 2, true)
}

func TestAURLGetsSixRequestsAtATime(t *testing.T) {
	r := rig.Start(t, "faults: [{callback: early}]")
	release, six := make(chan struct{}), make(chan struct{})
	hooks := r.Hooks(func(n int, _ rig.Reply) int {
		if n == 6 {
			close(six)
		}
		<-release
		return 200
	})
	var sending sync.WaitGroup
	for range 20 {
		sending.Go(func() { r.Send("a@example.com") })
	}
	<-six
	r.Get("/callbacks?min=20&wait=30s")
	rig.Equal(t, len(hooks.Got()), 6)
	close(release)
	sending.Wait()
}
