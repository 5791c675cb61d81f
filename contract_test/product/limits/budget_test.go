package limits_test

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"net/http"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/mockmail/mockmail"
	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

// smallest is the least budget. It has about 12 MB for data, and as much for requests at work.
var smallest = limited(mockmail.Limits{Memory: 64 << 20})

func kept(r *rig.Rig, list string) (total, dropped int) {
	page := r.Get(list + "?limit=0")
	return rig.Must(strconv.Atoi(page.At("total"))), rig.Must(strconv.Atoi(page.At("dropped")))
}

func megabytes(n int) string { return mailTo(1, strings.Repeat("x", n*1_000_000)) }

func TestTheLargestSandboxLosesItsOldestData(t *testing.T) {
	r := rig.Start(t, "", smallest)
	small, large := r.Sandbox(""), r.Sandbox("")
	small.SendJSON(megabytes(1))
	large.Surenotify("POST", "/v1/messages", "{").OK(400)
	large.Post(`{"event":"created","messageId":"m"}`)
	var ids []string
	for range 20 {
		ids = append(ids, large.SendJSON(megabytes(1)))
	}
	total, dropped := kept(large, "/messages")
	rig.Equal(t, []bool{total+dropped == 20, total > 5, dropped > 5}, []bool{true, true, true})
	large.Control("GET", "/messages/"+ids[dropped-1], "").OK(404)
	large.Message(ids[dropped])
	large.Get("/everest/events").Has(`{"total":0,"dropped":1}`)
	large.Found("bad-request") // an error is the last to go
	small.Get("/messages").Has(`{"total":1,"dropped":0}`)

	for _, free := range [][2]string{{"POST", "/reset"}, {"DELETE", ""}} {
		for range total {
			large.SendJSON(megabytes(1))
		}
		large.Control(free[0], free[1], "")
		small.Control("POST", "/reset", "").OK(200)
		for range total {
			small.SendJSON(megabytes(1))
		}
		small.Get("/messages?limit=0").Has(`{"dropped":0}`)
	}
}

func TestWhatCannotFitIsRefusedAtOnce(t *testing.T) {
	r := rig.Start(t, "", smallest)
	rig.Equal(t, upload(r, 30_000_000).status(), 413) // of which it has sent nothing
	r.Found("over-limit", "--max-memory")
	rig.Fails(t,
		r.TryMail("sender@example.com", "\r\n"+strings.Repeat("xxxxxxxx\r\n", 1_000_000), "a@example.org"), "552")
	r.Compose(zipBomb(20<<20), `"a.html"`).OK(400)
	r.Found("over-limit", "zips expanded", "--max-memory")
	r.Surenotify("POST", "/v1/messages", mailTo(30, strings.Repeat("x", 1_000_000))).OK(200)
	r.Events("").OK(500)
	r.Found("over-limit", "the reply would have", "--max-memory")
	rig.Contains(t, r.Control("GET", "/messages/"+r.SendJSON(megabytes(5)), "").OK(507).Body, "--max-memory")
	r.Message(r.SendJSON(megabytes(3))).Has(`{"html":"~x+<img.*","links":[],"state":"queued"}`)

	made := 0
	for r.Do("POST", "/_mockmail/v1/sandboxes", "").Status == 201 {
		made++
	}
	rig.Equal(t, 100 < made && made < 1000, true)
	rig.Contains(t, r.Do("POST", "/_mockmail/v1/sandboxes", "").OK(507).Body, "--max-memory")
}

// halfSent is a send of which only the header has gone out.
type halfSent struct {
	net.Conn
	replies *bufio.Reader
}

func upload(r *rig.Rig, size int) halfSent {
	conn := rig.Must(net.Dial("tcp", strings.TrimPrefix(r.URL, "http://")))
	r.T.Cleanup(func() { _ = conn.Close() })
	rig.Must(fmt.Fprintf(conn,
		"POST /v1/messages HTTP/1.1\r\nHost: x\r\nx-api-key: test-key\r\nExpect: 100-continue\r\n"+
			"Content-Type: application/json\r\nContent-Length: %d\r\n\r\n", size))
	return halfSent{conn, bufio.NewReader(conn)}
}

func (h halfSent) status() int {
	reply, err := http.ReadResponse(h.replies, nil)
	if err != nil {
		panic(err)
	}
	defer reply.Body.Close()
	return reply.StatusCode
}

func TestLargeRequestsWaitTheirTurnAndSmallOnesDoNot(t *testing.T) {
	r := rig.Start(t, "", smallest)
	body := megabytes(3)
	first := upload(r, len(body))
	rig.Equal(t, first.status(), 100) // it has its turn
	var others sync.WaitGroup
	others.Go(func() { r.SendJSON(body) })
	others.Go(func() {
		rig.NoError(t, r.TryMail("sender@example.com", "\r\n"+strings.Repeat("xxxxxxxx\r\n", 50_000), "a@example.org"))
	})
	r.Send("small@example.com")
	r.Control("GET", "/messages?min=2&wait=500ms", "").OK(408)
	rig.Must(io.WriteString(first, body))
	rig.Equal(t, first.status(), 200)
	others.Wait()
	r.Get("/messages").Has(`{"total":4}`)
}

func TestAClientThatStallsLosesItsTurn(t *testing.T) {
	r := rig.Start(t, "", smallest)
	stalled := upload(r, 4_000_000)
	rig.Equal(t, stalled.status(), 100)
	r.SendJSON(megabytes(3))
	rig.Equal(t, stalled.status(), 400)
}

func TestAMailThatBarelyFitsIsKept(t *testing.T) {
	r := rig.Start(t, "", smallest)
	r.SendJSON(megabytes(5))
	r.Get("/messages").Has(`{"total":1}`)
	rig.NoError(t, r.TryMail("sender@example.com", "\r\n"+strings.Repeat("xxxxxxxx\r\n", 450_000), "a@example.org"))
	r.Get("/messages?vendor=eevid").Has(`{"total":1}`)
}

func TestQueuedCallbacksCountAgainstTheBudget(t *testing.T) {
	r := rig.Start(t, "", smallest)
	for range 2 { // the reset gives all of it back
		r.Hook(3, r.DeadURL())
		mail := strings.Replace(mailTo(1, "x"), `"s"`, `"`+strings.Repeat("s", 1_000_000)+`"`, 1)
		for range 10 {
			r.SendJSON(mail)
			r.Advance("1s")
		}
		r.Get("/findings?code=callback-queue-full").Has(`{"total":2}`)
		r.Control("POST", "/reset", "").OK(200)
	}
}

func TestAHistoryStaysWithinTheBudget(t *testing.T) {
	r := rig.Start(t, "history: [{vendor: sp247, count: 30000}]", smallest)
	total, dropped := kept(r, "/messages")
	rig.Equal(t, total+dropped == 30_000 && total < 15_000, true)
	r.LinkStatus("history-30000").OK(200)
}

func TestABackfillBlocksNeitherTheMetricsNorTheListOfSandboxes(t *testing.T) {
	r := rig.Start(t, "", limited(mockmail.Limits{Messages: 1_000_000}))
	var filling sync.WaitGroup
	filling.Go(func() {
		_, _ = r.Try("PUT", "/_mockmail/v1/sandboxes/default/scenario", "history: [{vendor: eevid, count: 1000000}]")
	})
	for r.Do("GET", "/_mockmail/v1/sandboxes", "").At("items.0.counts.messages") == "0" {
		r.Do("GET", "/_mockmail/health", "").OK(200)
	}
	metrics := r.Do("GET", "/_mockmail/metrics", "").Body
	// not all yet
	rig.Equal(t, rig.Matches(`(?m)^mockmail_messages (\d{1,6})$`, map[string]string{"": metrics}) != nil, true)
	rig.NoError(t, r.Close())
	filling.Wait()
}

func TestALongListAndALargeMailAreWrittenWhole(t *testing.T) {
	r := rig.Start(t, "history: [{vendor: eevid, count: 150}]")
	rig.Equal(t, len(r.Get("/messages?limit=140").Has(`{"total":150,"dropped":0}`).Each("items", "id")), 140)
	text := strings.Repeat("é\"豹", 200_000)
	got := r.Message(r.SendJSON(mailTo(1, `<a href="https://example.com/">`+text)))
	got.Has(`{"text":"","links":["~http.*/0"],"link_targets":["https://example.com/"],"due":[{"do":"deliver"}]}`)
	rig.Equal(t, strings.Contains(got.At("html"), ">"+text+"<img"), true)
}
