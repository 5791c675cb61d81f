package engine_test

import (
	"fmt"
	"net"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/mockmail/mockmail"
	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

const threeSteps = "mailboxes: [{match: '*', timeline: [{do: deliver}, {do: open}, {do: complain}]}]"

func callbackTimeout(d time.Duration) func(*mockmail.Options) {
	return func(o *mockmail.Options) { o.Limits.CallbackTimeout = d }
}

func advance(r *rig.Rig, by string) rig.Reply {
	return r.Control("POST", "/clock/advance", `{"by":"`+by+`"}`).OK(200)
}

// idle lets real time pass, in a request that waits for what never comes.
func idle(r *rig.Rig, d string) {
	r.Control("GET", "/findings?code=internal-error&wait="+d, "").OK(408)
}

func TestOverlappingAdvancesBothWaitForASlowReceiver(t *testing.T) {
	r := rig.Start(t, threeSteps)
	hooks := r.Hooks(func(n int, _ rig.Reply) int {
		if n == 1 {
			r.Get("/messages?to=overlap@example.com&wait=30s")
			idle(r, "1200ms")
		}
		return 200
	})
	r.Send("a@example.com")
	var first sync.WaitGroup
	defer first.Wait()
	first.Go(func() { rig.Equal(t, advance(r, "1s").At("pending"), "") })
	r.Mail("overlap@example.com")
	rig.Equal(t, advance(r, "1s").At("pending"), "")
	hooks.Saw("event", "delivery open complaint")
}

func TestAnAdvanceWaitsForMostOfAReceiversTime(t *testing.T) {
	r := rig.Start(t, threeSteps)
	began := make(chan struct{})
	hooks := r.Hooks(func(n int, _ rig.Reply) int {
		if n == 1 {
			close(began)
			idle(r, "5500ms")
		}
		return 200
	})
	r.Send("a@example.com")
	<-began
	rig.Equal(t, advance(r, "0").At("pending"), "")
	hooks.Saw("event", "delivery open complaint")
	r.Get("/findings?severity=all").Has(`{"total":0}`)
}

func TestAnAdvanceThatGivesUpCountsWhatIsPending(t *testing.T) {
	r := rig.Start(t, threeSteps, callbackTimeout(5*time.Second))
	replies := make(chan rig.Reply, 3)
	r.Hooks(func(int, rig.Reply) int {
		replies <- advance(r, "1s")
		return 200
	})
	id := r.Send("a@example.com")
	for _, pending := range []string{"3", "2", "1"} {
		rig.Equal(t, (<-replies).At("pending"), pending)
	}
	r.Get("/callbacks?state=delivered&min=3&wait=30s").Has(`{"items":[{"attempts":[{}]},{},{"attempts":[{}]}]}`)
	r.Get("/findings?severity=warning").Lists("items", "code", "callbacks-pending callbacks-pending callbacks-pending").
		Has(`{"items":[{},{},{"message_id":"` + id + `","message":"~.*with 3 pending.*delivery callback.*"}]}`)
	r.NoFindings()
}

func TestAStepFromAReceiverCountsWhatIsPending(t *testing.T) {
	r := rig.Start(t, "")
	replies := make(chan rig.Reply, 1)
	hooks := r.Hooks(func(n int, post rig.Reply) int {
		if n == 1 {
			replies <- r.Step(post.At("mail.id"), `{"do":"open"}`)
		}
		return 200
	})
	r.Send("a@example.com")
	r.Advance("1s")
	(<-replies).OK(200).Has(`{"pending":1}`)
	r.Advance("0")
	hooks.Saw("event", "delivery open")
}

func TestASlowReceiverIsNotFloodedHoweverMuchWaits(t *testing.T) {
	r := rig.Start(t, "", callbackTimeout(time.Hour))
	var open, most atomic.Int32
	r.Hooks(func(int, rig.Reply) int {
		most.Store(max(most.Load(), open.Add(1)))
		defer open.Add(-1)
		idle(r, "15ms")
		return 200
	})
	for range 3 {
		r.Surenotify("POST", "/v1/messages",
			`{"subject":"s","fromAddress":"a@example.com","content":"c","recipients":[`+
				rig.Repeat(100, `{"address":"r%d@example.com"}`)+`]}`).OK(200)
	}
	r.Advance("1s")
	r.Get("/callbacks?state=delivered&limit=0").Has(`{"total":300}`)
	if most.Load() > 6 {
		t.Errorf("it had %d requests at once", most.Load())
	}
}

func TestAClientThatNeverReadsItsReplyDoesNotBlockAnAdvance(t *testing.T) {
	r := rig.Start(t, "")
	hooks := r.Hooks(nil)
	conn := rig.Must(net.Dial("tcp", strings.TrimPrefix(r.URL, "http://")))
	defer conn.Close()
	// The reply repeats a refused address, which is more than the sockets can hold.
	body := `{"subject":"s","fromAddress":"a@example.com","content":"c","recipients":[{"address":"a@example.com"},` +
		`{"address":"` + strings.Repeat("x", 16<<20) + `"}]}`
	rig.Must(fmt.Fprintf(conn, "POST /v1/messages HTTP/1.1\r\nHost: x\r\nx-api-key: test-key\r\n"+
		"Content-Type: application/json\r\nContent-Length: %d\r\n\r\n%s", len(body), body))
	r.Get("/messages?wait=1m")
	r.Advance("1s")
	hooks.Saw("event", "delivery")
}

func TestASandboxDoesNotExpireUnderAWaitingRequest(t *testing.T) {
	r := rig.Start(t, "", func(o *mockmail.Options) { o.Limits.SandboxIdle = time.Second })
	var requests sync.WaitGroup
	requests.Go(func() { idle(r.Sandbox(""), "2500ms") })
	requests.Go(func() {
		box := r.Sandbox("faults: [{delay: 2500ms}]")
		box.Message(box.Send("a@example.com"))
	})
	requests.Wait()
}
