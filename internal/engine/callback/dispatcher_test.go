package callback

import (
	"context"
	"net"
	"sync"
	"testing"
	"time"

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

func TestARefusalIsAFindingAndIsNotRetried(t *testing.T) {
	guard := new(Guard)
	client := NewClient(guard, time.Minute)
	// In place of a dialler, which would look the name up: the guard's verdict on a public address.
	client.transport.DialContext = func(_ context.Context, network, _ string) (net.Conn, error) {
		return nil, &net.OpError{Op: "dial", Err: guard.control("hooks.example.com")(network, "203.0.113.7:80", nil)}
	}
	host, c := new(testHost), clock.New(clock.Earliest, true, 1)
	d := NewDispatcher(t.Context(), host, c, fault.NewSet(&rule.Stage{Clock: c}),
		client, limits.Limits{}.WithDefaults())
	host.Try(func() { d.Send(Call{URL: "http://hooks.example.com/", Header: map[string][]string{}}) })
	d.Wait()
	if sent, _ := d.Log.Nth(1); sent.State != Refused || c.Pending() != 0 ||
		len(host.findings) != 1 || host.findings[0] != "callback-refused" {
		t.Fatalf("%+v, with the findings %v", sent, host.findings)
	}
}
