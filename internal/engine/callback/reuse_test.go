package callback

import (
	"net"
	"testing"
	"time"
)

func TestConnectionsAreReusedOnlyUnderLoadAndOnlyIfTheReceiverKeepsOneOpen(t *testing.T) {
	for hangsUp, want := range map[bool]connectionUse{false: sharedConnection, true: ownConnection} {
		var r reuse
		start := time.Now()
		expect := func(origin string, after time.Duration, want connectionUse) {
			t.Helper()
			if got := r.choose(origin, start.Add(after)); got != want {
				t.Fatalf("hangs up: %v; the use is %d, want %d", hangsUp, got, want)
			}
		}
		for range callbacksBeforeTrial {
			expect("a", 0, ownConnection)
		}
		expect("a", 0, trialConnection)
		conn, _ := net.Pipe()
		r.beginTrial("a", conn, start)
		expect("a", trialLasts-1, ownConnection)
		if hangsUp {
			_ = conn.Close()
		}
		expect("a", trialLasts, want)
		expect("b", trialLasts, ownConnection)
		r.stop("a")
		expect("a", trialLasts, ownConnection)
	}
}
