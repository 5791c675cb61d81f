package limits_test

import (
	"flag"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"

	"github.com/mockmail/mockmail"
	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

var soakRounds = flag.Int("soak", 6, "rounds of the soak test")

// The soak is not parallel, since it measures the whole process. TestMain looks for leaked goroutines.
func TestSoak(t *testing.T) {
	path, spools := rig.WriteFile(t, filepath.Join(t.TempDir(), "live.yaml"), ""), t.TempDir()
	t.Setenv("TMPDIR", spools)
	r := rig.Another(t, "", rig.Shipped(path), limited(mockmail.Limits{Messages: 100, Journal: 100, Memory: 64 << 20}))
	var warm, last usage
	for round := range *soakRounds {
		rig.WriteFile(t, path, fmt.Sprint("description: round ", round))
		var workers sync.WaitGroup
		for i, work := range []func(*rig.Rig){soakCleanly, soakCleanly, soakRudely, soakRudely, soakGreedily} {
			workers.Go(func() {
				t.Run(fmt.Sprint(round, "/", i), func(t *testing.T) { work(rig.Attach(t, r.Server)) })
			})
		}
		workers.Wait()
		last = measure()
		if round == *soakRounds/3 {
			warm = last
		}
	}
	t.Logf("after a third: %+v; at the end: %+v", warm, last)
	if last.goroutines > warm.goroutines+30 || last.files > warm.files+30 ||
		last.heapKiB > warm.heapKiB+4096+uint64(*soakRounds) {
		t.Error("usage keeps growing")
	}
	rig.Equal(t, r.RoundTrip(rig.SmallCSV), rig.SmallResult)
	spooled := func() bool { return rig.Must(filepath.Glob(filepath.Join(spools, "mockmail-spool-*"))) != nil }
	rig.Equal(t, spooled(), true)
	rig.NoError(t, r.Close())
	rig.Equal(t, spooled(), false)
}

type usage struct {
	goroutines, files int
	heapKiB           uint64
}

func measure() usage {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	files, _ := os.ReadDir("/proc/self/fd") // none where there is no such folder
	return usage{runtime.NumGoroutine(), len(files), stats.HeapAlloc >> 10}
}

// soakCleanly uses every protocol in a sandbox, and finds nothing lost or doubled.
func soakCleanly(r *rig.Rig) {
	gate := rig.Listen(r.T, nil)
	box := r.Sandbox(rig.GateTo(gate))
	hooks := box.Hooks(nil)
	const n = 10
	for i := range n {
		box.Send("late-bounce@mockmail.test")
		box.Queue("late-bounce@mockmail.test")
		box.Mail("a@example.org")
		box.Validate("a@example.com").OK(200)
		box.Post(fmt.Sprintf(`{"event":"created","messageId":"m%d"}`, i))
		box.Advance("3s")
	}
	rig.Equal(r.T, box.RoundTrip(rig.SmallCSV), rig.SmallResult)
	box.Advance("1m")
	seen := map[string]bool{}
	for _, post := range append(hooks.Got(), gate.Got()...) {
		seen[post.Body] = true
	}
	rig.Equal(r.T, []int{len(seen), len(hooks.Got()) + len(gate.Got()), len(box.JList("/full").Each("", "id"))},
		[]int{4 * n, 4 * n, n})
	box.Get("/everest/events").Has(fmt.Sprintf(`{"total":%d}`, n))
	box.Control("DELETE", "", "").OK(204)
}

// soakGreedily sends more than the budget holds. It loses only what dropped counts, and the others lose nothing.
func soakGreedily(r *rig.Rig) {
	box := r.Sandbox("")
	hooks := box.Hooks(nil)
	const n = 16
	for range n {
		box.SendJSON(megabytes(1))
		box.Advance("1s")
	}
	for _, list := range []string{"/messages", "/requests", "/callbacks"} {
		total, dropped := kept(box, list)
		rig.Equal(r.T, dropped > 0, true)
		rig.Equal(r.T, total+dropped, map[string]int{"/requests": 5}[list]+n) // with those that set the webhooks
	}
	rig.Equal(r.T, len(hooks.Got()), n)
	box.Control("DELETE", "", "").OK(204)
}

// soakRudely has dead and silent receivers, vanishes half-way through each protocol, and resets
// with all that under way.
func soakRudely(r *rig.Rig) {
	silent := rig.Listen(r.T, func(_ int, post rig.Reply) int {
		<-post.Request.Context().Done()
		return 200
	})
	box := r.Sandbox("clock: {speed: 100000}\n" + rig.GateTo(silent))
	box.Hook(3, r.DeadURL())
	for range 10 {
		box.Send("click@mockmail.test")
		box.Queue("click@mockmail.test")
		r.Send("stuck@mockmail.test")
	}
	for addr, start := range map[string]string{
		strings.TrimPrefix(r.URL,
			"http://"): "POST /v1/messages HTTP/1.1\r\nHost: x\r\nContent-Length: 99\r\n\r\n{",
		strings.TrimPrefix(r.HTTPSURL, "https://"): "\x16\x03",
		r.SMTPAddr: "EHLO x\r\nMAIL FROM:<" + box.Login.EevidEmail +
			">\r\nRCPT TO:<a@example.org>\r\nDATA\r\nSubject: half",
		r.SFTPAddr: "SSH-2.0-half\r\n",
	} {
		conn := rig.Must(net.Dial("tcp", addr))
		rig.Must(conn.Write([]byte(start)))
		rig.NoError(r.T, conn.Close())
	}
	session := box.SFTP()
	rig.Must(rig.Must(session.Create("incoming/half.csv")).Write([]byte(rig.SmallCSV)))
	box.Get("/callbacks?vendor=sp247&wait=30s")
	box.Get("/messages?vendor=eevid").Has(`{"total":0}`)
	box.Control("POST", "/reset", "").OK(200)
	box.Queue("a@example.com")
	box.Control("DELETE", "", "").OK(204)
}
