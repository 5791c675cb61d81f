package contract_test

import (
	"net"
	"sync"
	"testing"
	"time"

	"github.com/mockmail/mockmail"
)

// deadURL is a loopback port on which nothing can listen: the local end of a connection that the test holds.
func (r *rig) deadURL() string {
	conn := must(net.Dial("tcp", r.URL[len("http://"):]))
	r.t.Cleanup(func() { _ = conn.Close() })
	return "http://" + conn.LocalAddr().String()
}

func TestCallbacksAreRetriedWithBackOffAndStayInOrder(t *testing.T) {
	r := start(t, "")
	hooks := r.hooks(func(n int, _ reply) int { return map[bool]int{true: 500, false: 200}[n <= 3] })
	r.send("late-bounce@mockmail.test")
	r.advance("1m")
	hooks.saw("event", "delivery delivery delivery")
	r.get("/callbacks?event=delivery").has(`{"items":[{"state":"pending","next_attempt":"2026-01-05T09:02:36Z"}]}`)
	r.advance("1h")
	hooks.saw("event", "delivery delivery delivery delivery bounce")
	r.get("/callbacks").lists("items.1.attempts", "status", "500 500 500 200").lists("items.0.attempts", "at", "2026-01-05T09:02:36Z").
		lists("items.1.attempts", "at", "2026-01-05T09:00:01Z 2026-01-05T09:00:06Z 2026-01-05T09:00:36Z 2026-01-05T09:02:36Z")
	r.found("callback-failed", "500")
}

func TestCallbacksGiveUpAndFollowNoRedirect(t *testing.T) {
	r := start(t, "")
	hooks := r.hooks(func(int, reply) int { return 307 })
	r.send("a@example.com")
	r.advance("30d")
	equal(t, len(hooks.got()), 8)
	r.get("/callbacks").lists("items", "state", "failed")
	r.control("POST", "/callbacks/1/resend", "").ok(200).has(`{"id":2,"attempts":[{"status":307}]}`)
	r.control("POST", "/callbacks/9/resend", "").ok(404)
}

func TestAnUnreachableReceiverGetsTheContainerHint(t *testing.T) {
	r := start(t, "")
	bounces := listen(t, nil)
	r.hook(3, r.deadURL())
	r.hook(6, bounces.URL)
	r.send("bounce@mockmail.test")
	r.advance("1s")
	r.found("callback-unreachable", "container")
	bounces.saw("event", "bounce")
}

func TestACallbackWaitsForTheReply(t *testing.T) {
	r := start(t, "mailboxes: [{match: '*', timeline: [{do: deliver}]}]\nfaults: [{operation: send, delay: 1h, recipient: held@example.com}]")
	hooks := r.hooks(nil)
	var sending sync.WaitGroup
	sending.Go(func() { _, _ = r.trySend("held@example.com") })
	r.get("/callbacks?to=held@example.com&wait=30s")
	r.send("free@example.com")
	r.get("/callbacks?state=delivered&wait=30s")
	hooks.saw("mail.to", "free@example.com")
	r.control("POST", "/reset", "").ok(200)
	sending.Wait()
	hooks.saw("mail.to", "free@example.com")
}

func TestASlowReceiverHoldsUpNobodyElse(t *testing.T) {
	release := make(chan struct{})
	slow := listen(t, func(int, reply) int {
		<-release
		return 200
	})
	r := start(t, gateTo(slow), func(o *mockmail.Options) { o.Limits.CallbackTimeout = time.Hour })
	hooks := r.hooks(nil)
	for range 20 {
		r.queue("a@example.com")
	}
	r.send("late-bounce@mockmail.test")
	var advancing sync.WaitGroup
	advancing.Go(func() { r.advance("1m") })
	r.get("/callbacks?vendor=surenotify&state=delivered&min=2&wait=30s")
	hooks.saw("event", "delivery bounce")
	close(release)
	advancing.Wait()
	equal(t, len(slow.got()), 20)
}

func TestAReceiverThatNeverAnswersTimesOut(t *testing.T) {
	r := start(t, "", func(o *mockmail.Options) { o.Limits.CallbackTimeout = 50 * time.Millisecond })
	r.hooks(func(_ int, post reply) int {
		<-post.request.Context().Done()
		return 200
	})
	r.send("a@example.com")
	r.advance("1s")
	r.found("callback-unreachable", "no answer within 50ms")
}

func TestAReceiverMayCallTheAPI(t *testing.T) {
	r := start(t, "")
	hooks := r.hooks(func(n int, post reply) int {
		r.events("id=" + post.at("mail.id")).ok(200)
		if n == 1 {
			r.send("second@example.com")
			r.advance("1s")
		}
		return 200
	})
	r.send("first@example.com")
	r.advance("1s")
	hooks.saw("mail.to", "first@example.com second@example.com")
	r.get("/callbacks").lists("items", "state", "delivered delivered")
	r.get("/clock").has(`{"now":"2026-01-05T09:00:02Z"}`)
}

func TestCallbackFaults(t *testing.T) {
	r := start(t, "")
	for fault, want := range map[string][2]string{
		"{callback: drop, event: delivery}":            {"bounce", "bounce"},
		"{callback: duplicate, skip: 1}":               {"delivery bounce bounce", "delivery bounce bounce"},
		"{callback: reorder}":                          {"bounce delivery", "bounce delivery"},
		"{callback: reorder, event: bounce}":           {"delivery", "delivery bounce"},
		"{callback: late, by: 5m, times: 1}":           {"bounce", "bounce delivery"},
		"{callback: drop, recipient: '*@example.com'}": {"delivery bounce", "delivery bounce"},
	} {
		box := r.sandbox("faults: [" + fault + "]")
		hooks := box.hooks(nil)
		box.send("late-bounce@mockmail.test")
		box.advance("11s")
		hooks.saw("event", want[0])
		box.advance("5m")
		hooks.saw("event", want[1])
	}
}

func TestACallbackCanComeAheadOfTheReply(t *testing.T) {
	r := start(t, "faults: [{vendor: surenotify, callback: early, times: 1}]")
	hooks := r.hooks(nil)
	id := r.send("late-bounce@mockmail.test")
	r.send("a@example.com")
	hooks.saw("mail.id", id)
	r.advance("10s")
	r.message(id).lists("timeline", "at", "2026-01-05T09:00:00Z 2026-01-05T09:00:10Z")
}

func TestACallbackCanBeWronglySigned(t *testing.T) {
	r := start(t, "faults: [{callback: bad-signature, times: 1}]")
	hooks, id := r.hooks(nil), r.send("bounce@mockmail.test")
	r.advance("1s")
	wrong, right := hooks.got()[0].header.Get("x-surenotify-signature"), hooks.got()[1].header.Get("x-surenotify-signature")
	equal(t, len(wrong) == 64 && wrong != signature(id+"delivery"), true)
	equal(t, right, signature(id+"bounce"))
}

func TestAResendGoesOutAtOnceAndUnspoilt(t *testing.T) {
	r := start(t, "faults: [{callback: bad-signature}]")
	hooks, id := r.hooks(func(n int, _ reply) int { return map[bool]int{true: 500, false: 200}[n <= 2] }), r.send("a@example.com")
	r.advance("1s")
	r.control("POST", "/callbacks/1/resend", "").has(`{"state":"pending","attempts":[{"status":500}]}`)
	r.control("POST", "/callbacks/1/resend", "").has(`{"state":"delivered"}`)
	equal(t, hooks.got()[2].header.Get("x-surenotify-signature"), signature(id+"delivery"))
}

func TestAnAdvanceWaitsForWhatWasDueAndNothingLater(t *testing.T) {
	r := start(t, "mailboxes: [{match: '*', timeline: [{do: deliver}, {after: 1s, do: bounce}]}]", func(o *mockmail.Options) { o.Limits.CallbackTimeout = time.Hour })
	first, later := make(chan struct{}), make(chan struct{})
	defer close(later)
	hooks := r.hooks(func(_ int, post reply) int {
		<-map[string]chan struct{}{"first@example.com": first, "later@example.com": later}[post.at("mail.to")]
		return 200
	})
	r.send("first@example.com")
	var advancing sync.WaitGroup
	advancing.Go(func() { r.advance("1s") })
	r.get("/messages?state=bounced&wait=30s")
	r.send("later@example.com")
	close(first)
	advancing.Wait()
	r.get("/callbacks?to=first@example.com").lists("items", "state", "delivered delivered")
	equal(t, len(hooks.got()) >= 2, true)
}

func TestAURLGetsSixRequestsAtATime(t *testing.T) {
	r := start(t, "faults: [{callback: early}]")
	release, six := make(chan struct{}), make(chan struct{})
	hooks := r.hooks(func(n int, _ reply) int {
		if n == 6 {
			close(six)
		}
		<-release
		return 200
	})
	var sending sync.WaitGroup
	for range 20 {
		sending.Go(func() { r.send("a@example.com") })
	}
	<-six
	r.get("/callbacks?min=20&wait=30s")
	equal(t, len(hooks.got()), 6)
	close(release)
	sending.Wait()
}
