package contract_test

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
)

var soakRounds = flag.Int("soak", 6, "rounds of the soak test")

// The soak is not parallel, since it measures the whole process. TestMain looks for leaked goroutines.
func TestSoak(t *testing.T) {
	path, spools := writeFile(t, filepath.Join(t.TempDir(), "live.yaml"), ""), t.TempDir()
	t.Setenv("TMPDIR", spools)
	r := another(t, "", shipped(path), limited(mockmail.Limits{Messages: 100, Journal: 100}))
	var warm, last usage
	for round := range *soakRounds {
		writeFile(t, path, fmt.Sprint("description: round ", round))
		var workers sync.WaitGroup
		for i, work := range []func(*rig){soakCleanly, soakCleanly, soakRudely, soakRudely} {
			workers.Go(func() { t.Run(fmt.Sprint(round, "/", i), func(t *testing.T) { work(attach(t, r.Server)) }) })
		}
		workers.Wait()
		last = measure()
		if round == *soakRounds/3 {
			warm = last
		}
	}
	t.Logf("after a third: %+v; at the end: %+v", warm, last)
	if last.goroutines > warm.goroutines+30 || last.files > warm.files+30 || last.heapKiB > warm.heapKiB+4096+uint64(*soakRounds) {
		t.Error("usage keeps growing")
	}
	noError(t, r.Close())
	equal(t, must(filepath.Glob(filepath.Join(spools, "mockmail-spool-*"))), nil)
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
func soakCleanly(r *rig) {
	gate := listen(r.t, nil)
	box := r.sandbox(gateTo(gate))
	hooks := box.hooks(nil)
	const n = 10
	for i := range n {
		box.send("late-bounce@mockmail.test")
		box.queue("late-bounce@mockmail.test")
		box.mail("a@example.org")
		box.validate("a@example.com").ok(200)
		box.post(fmt.Sprintf(`{"event":"created","messageId":"m%d"}`, i))
		box.advance("3s")
	}
	equal(r.t, box.roundTrip(smallCSV), smallResult)
	box.advance("1m")
	seen := map[string]bool{}
	for _, post := range append(hooks.got(), gate.got()...) {
		seen[post.body] = true
	}
	equal(r.t, []int{len(seen), len(hooks.got()) + len(gate.got()), len(box.jlist("/full").each("", "id"))}, []int{4 * n, 4 * n, n})
	box.get("/everest/events").has(fmt.Sprintf(`{"total":%d}`, n))
	box.control("DELETE", "", "").ok(204)
}

// soakRudely has dead and silent receivers, vanishes half-way through each protocol, and resets with all that under way.
func soakRudely(r *rig) {
	silent := listen(r.t, func(_ int, post reply) int {
		<-post.request.Context().Done()
		return 200
	})
	box := r.sandbox("clock: {speed: 100000}\n" + gateTo(silent))
	box.hook(3, r.deadURL())
	for range 10 {
		box.send("click@mockmail.test")
		box.queue("click@mockmail.test")
		r.send("stuck@mockmail.test")
	}
	for addr, start := range map[string]string{
		strings.TrimPrefix(r.URL, "http://"):       "POST /v1/messages HTTP/1.1\r\nHost: x\r\nContent-Length: 99\r\n\r\n{",
		strings.TrimPrefix(r.HTTPSURL, "https://"): "\x16\x03",
		r.SMTPAddr: "EHLO x\r\nMAIL FROM:<" + box.login.eevidEmail + ">\r\nRCPT TO:<a@example.org>\r\nDATA\r\nSubject: half",
		r.SFTPAddr: "SSH-2.0-half\r\n",
	} {
		conn := must(net.Dial("tcp", addr))
		must(conn.Write([]byte(start)))
		noError(r.t, conn.Close())
	}
	session := box.sftp()
	must(must(session.Create("incoming/half.csv")).Write([]byte(smallCSV)))
	box.get("/callbacks?vendor=sp247&wait=30s")
	box.get("/messages?vendor=eevid").has(`{"total":0}`)
	box.control("POST", "/reset", "").ok(200)
	box.queue("a@example.com")
	box.control("DELETE", "", "").ok(204)
}
