package contract_test

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"net/http"
	"strings"
	"sync"
	"testing"

	"github.com/mockmail/mockmail"
)

func limited(l mockmail.Limits) func(*mockmail.Options) {
	return func(o *mockmail.Options) { o.Limits = l }
}

func TestABodyOverTheLimitIsRefusedInTheVendorsEnvelope(t *testing.T) {
	r := start(t, "", limited(mockmail.Limits{BodyBytes: 1000}))
	padded := func(n int) string { return fmt.Sprintf("%-*s", n, sendTo("a@example.com")) }
	r.sendJSON(padded(1000))
	r.surenotify("POST", "/v1/messages", padded(1001)).is(413, `{"message":"the request body is over 1000 bytes"}`)
	r.link("POST", "/send", padded(1001)).is(413, linkError("3000", "Invalid parameter"))
	r.everest(padded(1001)).ok(413)
	chunked, err := r.client.Post(r.URL+"/v1/messages", "application/json", io.MultiReader(strings.NewReader(padded(1001))))
	noError(t, err)
	defer chunked.Body.Close()
	equal(t, chunked.StatusCode, 413)

	r.surenotify("POST", "/v1/messages", `{"subject":"s","fromAddress":"a@example.com","content":"`+strings.Repeat("{{v}}", 20)+`",
		"recipients":[{"address":"b@example.com","variables":{"v":"`+strings.Repeat("x", 100)+`"}}]}`).ok(413)
	r.compose(zipOf("a.html", strings.Repeat("x", 1000)), `"a.html"`).ok(200)
	r.compose(zipOf("a.html", strings.Repeat("x", 1001)), `"a.html"`).is(400, linkError("3000", "Invalid parameter"))
	r.get("/findings?code=over-limit").has(`{"total":6}`)
}

func TestStructuresHaveBounds(t *testing.T) {
	r := start(t, "")
	nested := func(depth int) string {
		return sendBody(`"recipients":[{"address":"a@example.com"}],"x":` + strings.Repeat("[", depth-1) + strings.Repeat("]", depth-1))
	}
	r.sendJSON(nested(64))
	r.surenotify("POST", "/v1/messages", nested(65)).is(400, `{"errors":"the JSON is nested more than 64 deep"}`)
	r.everest("[" + strings.Repeat("{},", 200_000) + "{}]").ok(413)

	entries := []string{"a.html", "a"}
	for i := range 1000 {
		entries = append(entries, fmt.Sprint(i), "")
	}
	r.compose(zipOf(entries[:2000]...), `"a.html"`).ok(200)
	r.compose(zipOf(entries...), `"a.html"`).ok(400)

	for _, depth := range []int{32, 33} {
		source := "\r\nleaf\r\n"
		for i := range depth {
			source = fmt.Sprintf("Content-Type: multipart/mixed; boundary=b%[1]dx\r\n\r\n--b%[1]dx\r\n%[2]s--b%[1]dx--\r\n", i, source)
		}
		noError(t, r.tryMail("sender@example.com", source, "a@example.org"))
	}
	r.advance("1s")
	r.jlist("/full").lists("", "status", "H S")

	r.control("PUT", "/scenario", "#"+strings.Repeat("x", 4<<20)).ok(413)
	contains(t, r.control("PUT", "/scenario", aliasBomb()).ok(400).body, "aliases expand")
}

func aliasBomb() string {
	bomb := "a0: &a0 [x, x]\n"
	for i := range 40 {
		bomb += fmt.Sprintf("a%d: &a%[1]d [*a%d, *a%[2]d]\n", i+1, i)
	}
	return bomb
}

func TestRetentionIsBoundedAndShowsInDropped(t *testing.T) {
	r := start(t, "", limited(mockmail.Limits{Messages: 3, Journal: 4, MessageBytes: 100_000}))
	hooks, first := r.hooks(nil), r.send("evicted@example.com")
	r.queue("evicted@example.com")
	for range 3 {
		r.send("kept@example.com")
	}
	r.get("/messages?to=evicted@example.com").is(200, `{"items":[],"total":0,"dropped":2}`)
	r.get("/requests").has(`{"total":4,"dropped":6}`)
	r.events("id="+first).is(200, `{"logs":[]}`)
	r.linkStatus("evicted@example.com").ok(404)
	r.advance("1m")
	hooks.saw("mail.to", "kept@example.com kept@example.com kept@example.com")

	for range 2 {
		r.queue("large@example.com", `"data":"\r\n`+strings.Repeat("x", 60_000)+`"`)
	}
	r.get("/messages").has(`{"total":1,"dropped":6}`)
	r.post(`{"event":"created","messageId":"m","subject":"forgotten"}`, repeat(3, `{"event":"read"}`), `{"event":"read","messageId":"m"}`)
	r.get("/everest/events").has(`{"dropped":2}`).lists("items", "subject", "  ")
}

func TestRetentionEvictsTheOldestAndCountsSteps(t *testing.T) {
	r := start(t, "", limited(mockmail.Limits{Messages: 10, MessageBytes: 30_000}))
	id := r.send("a@example.com")
	r.control("PUT", "/scenario", "history: [{vendor: sp247, count: 35}]").ok(200)
	r.get("/messages?limit=1").has(`{"total":10,"dropped":26,"items":[{"id":"` + id + `"}]}`)
	link := r.message(id).at("links.0")
	for range 15 {
		r.do("GET", link, "", "Cookie", strings.Repeat("x", 2000)).ok(302)
	}
	r.send("b@example.com")
	r.get("/messages").lists("items", "to", "b@example.com")
}

func TestTheCallbackQueueIsBounded(t *testing.T) {
	r := start(t, "", limited(mockmail.Limits{Messages: 1}))
	r.hook(3, r.deadURL())
	for range 5 {
		r.send("a@example.com")
		r.advance("1s")
	}
	r.get("/callbacks").lists("items", "state", "refused pending pending pending pending")
	r.found("callback-queue-full")
}

func TestSandboxesAndWaitersAreBounded(t *testing.T) {
	r := start(t, "", limited(mockmail.Limits{Sandboxes: 1, Waiters: 1}))
	r.sandbox("")
	contains(t, r.do("POST", "/_mockmail/v1/sandboxes", "").ok(429).body, "--max-sandboxes")

	statuses := make(chan int, 2)
	var waiting sync.WaitGroup
	for range 2 {
		waiting.Go(func() { statuses <- r.control("GET", "/messages?wait=1m", "").status })
	}
	equal(t, <-statuses, 429)
	r.send("a@example.com")
	equal(t, <-statuses, 200)
	waiting.Wait()
}

func TestAConnectionTooManyIsToldSo(t *testing.T) {
	r := start(t, "", limited(mockmail.Limits{Connections: 1}))
	must(r.dialSMTP())
	_, err := r.dialSMTP()
	fails(t, err, "421", "Too many connections")

	r.get("/clock")
	conn := must(net.Dial("tcp", strings.TrimPrefix(r.URL, "http://")))
	defer conn.Close()
	resp, err := http.ReadResponse(bufio.NewReader(conn), nil)
	noError(t, err)
	defer resp.Body.Close()
	equal(t, resp.StatusCode, 503)
}
