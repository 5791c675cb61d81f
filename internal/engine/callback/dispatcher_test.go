package callback

import (
	"net"
	"net/http"
	"net/http/httptest"
	"slices"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/mockmail/mockmail/internal/base/budget"
	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/engine/clock"
	"github.com/mockmail/mockmail/internal/engine/fault"
	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/engine/rule"
)

type testHost struct {
	mu       sync.Mutex
	findings []journal.Code
}

func (h *testHost) Try(f func()) {
	h.mu.Lock()
	defer h.mu.Unlock()
	f()
}

func (h *testHost) Report(_ string, f *journal.Finding) { h.findings = append(h.findings, f.Code) }
func (h *testHost) CallbackChanged(*Callback)           {}

// The guard here refuses the test's own receiver, which is the only address that is dialled.
func TestARefusedCallbackNeverConnectsAndIsNotRetried(t *testing.T) {
	var connections atomic.Int32
	receiver := httptest.NewUnstartedServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {}))
	receiver.Config.ConnState = func(_ net.Conn, state http.ConnState) {
		if state == http.StateNew {
			connections.Add(1)
		}
	}
	receiver.Start()
	defer receiver.Close()
	send := func(verdict error) (State, []journal.Code) {
		guard := &Guard{Then: func(string, string, syscall.RawConn) error { return verdict }}
		host, c := new(testHost), clock.New(clock.Earliest, true, 1)
		d := NewDispatcher(t.Context(), host, c, fault.NewSet(&rule.Stage{Clock: c}),
			NewClient(guard, time.Minute), Room{Limits: limits.Limits{}.WithDefaults(), Budget: budget.New(0)})
		host.Try(func() { d.Send(Call{URL: receiver.URL, Header: http.Header{}}) })
		d.Wait()
		if c.Pending() != 0 {
			t.Error("a retry is pending")
		}
		sent, _ := d.Log.Nth(1)
		return sent.State, host.findings
	}

	state, findings := send(&refusal{"not this receiver"})
	if state != Refused || !slices.Equal(findings, []journal.Code{"callback-refused"}) {
		t.Errorf("the refused callback is %s, with the findings %v", state, findings)
	}
	// Connections are accepted in order, so by the answer to this one, an earlier one would have been counted.
	state, findings = send(nil)
	if state != Delivered || findings != nil {
		t.Errorf("the allowed callback is %s, with the findings %v", state, findings)
	}
	if connections.Load() != 1 {
		t.Errorf("the receiver saw %d connections, want only that of the allowed callback", connections.Load())
	}
}
