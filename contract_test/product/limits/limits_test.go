package limits_test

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
	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func limited(l mockmail.Limits) func(*mockmail.Options) {
	return func(o *mockmail.Options) { o.Limits = l }
}

func TestABodyOverTheLimitIsRefusedInTheVendorsEnvelope(t *testing.T) {
	r := rig.Start(t, "", limited(mockmail.Limits{BodyBytes: 1000}))
	padded := func(n int) string { return fmt.Sprintf("%-*s", n, rig.SendTo("a@example.com")) }
	r.SendJSON(padded(1000))
	r.Surenotify("POST", "/v1/messages", padded(1001)).Is(413, `{"message":"the request body is over 1000 bytes"}`)
	r.Link("POST", "/send", padded(1001)).Is(413, rig.LinkError("3000", "Invalid parameter"))
	r.Everest(padded(1001)).OK(413)
	chunked, err := r.Client.Post(r.URL+"/v1/messages",
		"application/json", io.MultiReader(strings.NewReader(padded(1001))))
	rig.NoError(t, err)
	defer chunked.Body.Close()
	rig.Equal(t, chunked.StatusCode, 413)

	r.Surenotify("POST", "/v1/messages",
		`{"subject":"s","fromAddress":"a@example.com","content":"`+strings.Repeat("{{v}}", 20)+`",
		"recipients":[{"address":"b@example.com","variables":{"v":"`+strings.Repeat("x", 100)+`"}}]}`).OK(413)
	r.Compose(rig.ZipOf("a.html", strings.Repeat("x", 1000)), `"a.html"`).OK(200)
	r.Compose(rig.ZipOf("a.html", strings.Repeat("x", 1001)), `"a.html"`).
		Is(400, rig.LinkError("3000", "Invalid parameter"))
	r.Get("/findings?code=over-limit").Has(`{"total":6}`)
}

func TestStructuresHaveBounds(t *testing.T) {
	r := rig.Start(t, "")
	nested := func(depth int) string {
		return rig.SendBody(`"recipients":[{"address":"a@example.com"}],"x":` +
			strings.Repeat("[", depth-1) + strings.Repeat("]", depth-1))
	}
	r.SendJSON(nested(64))
	r.Surenotify("POST", "/v1/messages", nested(65)).Is(400, `{"errors":"the JSON is nested more than 64 deep"}`)
	r.Everest("[" + strings.Repeat("{},", 200_000) + "{}]").OK(413)

	entries := []string{"a.html", "a"}
	for i := range 1000 {
		entries = append(entries, fmt.Sprint(i), "")
	}
	r.Compose(rig.ZipOf(entries[:2000]...), `"a.html"`).OK(200)
	r.Compose(rig.ZipOf(entries...), `"a.html"`).OK(400)

	for _, depth := range []int{32, 33} {
		source := "\r\nleaf\r\n"
		for i := range depth {
			source = fmt.Sprintf(
				"Content-Type: multipart/mixed; boundary=b%[1]dx\r\n\r\n--b%[1]dx\r\n%[2]s--b%[1]dx--\r\n", i, source)
		}
		rig.NoError(t, r.TryMail("sender@example.com", source, "a@example.org"))
	}
	r.Advance("1s")
	r.JList("/full").Lists("", "status", "H S")

	r.Control("PUT", "/scenario", "#"+strings.Repeat("x", 4<<20)).OK(413)
	rig.Contains(t, r.Control("PUT", "/scenario", aliasBomb()).OK(400).Body, "aliases expand")
}

func aliasBomb() string {
	bomb := "a0: &a0 [x, x]\n"
	for i := range 40 {
		bomb += fmt.Sprintf("a%d: &a%[1]d [*a%d, *a%[2]d]\n", i+1, i)
	}
	return bomb
}

func TestRetentionIsBoundedAndShowsInDropped(t *testing.T) {
	r := rig.Start(t, "", limited(mockmail.Limits{Messages: 3, Journal: 4, MessageBytes: 100_000}))
	hooks, first := r.Hooks(nil), r.Send("evicted@example.com")
	r.Queue("evicted@example.com")
	for range 3 {
		r.Send("kept@example.com")
	}
	r.Get("/messages?to=evicted@example.com").Is(200, `{"items":[],"total":0,"dropped":2}`)
	r.Get("/requests").Has(`{"total":4,"dropped":6}`)
	r.Events("id="+first).Is(200, `{"logs":[]}`)
	r.LinkStatus("evicted@example.com").OK(404)
	r.Advance("1m")
	hooks.Saw("mail.to", "kept@example.com kept@example.com kept@example.com")

	for range 2 {
		r.Queue("large@example.com", `"data":"\r\n`+strings.Repeat("x", 60_000)+`"`)
	}
	r.Get("/messages").Has(`{"total":1,"dropped":6}`)
	r.Post(`{"event":"created","messageId":"m","subject":"forgotten"}`,
		rig.Repeat(3, `{"event":"read"}`), `{"event":"read","messageId":"m"}`)
	r.Get("/everest/events").Has(`{"dropped":2}`).Lists("items", "subject", "  ")
}

func TestRetentionEvictsTheOldestAndCountsSteps(t *testing.T) {
	r := rig.Start(t, "", limited(mockmail.Limits{Messages: 10, MessageBytes: 30_000}))
	id := r.Send("a@example.com")
	r.Control("PUT", "/scenario", "history: [{vendor: sp247, count: 35}]").OK(200)
	r.Get("/messages?limit=1").Has(`{"total":10,"dropped":26,"items":[{"id":"` + id + `"}]}`)
	link := r.Message(id).At("links.0")
	for range 15 {
		r.Do("GET", link, "", "Cookie", strings.Repeat("x", 2000)).OK(302)
	}
	r.Send("b@example.com")
	r.Get("/messages").Lists("items", "to", "b@example.com")
}

func TestTheCallbackQueueIsBounded(t *testing.T) {
	r := rig.Start(t, "", limited(mockmail.Limits{Messages: 1}))
	r.Hook(3, r.DeadURL())
	for range 5 {
		r.Send("a@example.com")
		r.Advance("1s")
	}
	r.Get("/callbacks").Lists("items", "state", "refused pending pending pending pending")
	r.Found("callback-queue-full")
}

func TestSandboxesAndWaitersAreBounded(t *testing.T) {
	r := rig.Start(t, "", limited(mockmail.Limits{Sandboxes: 1, Waiters: 1}))
	r.Sandbox("")
	rig.Contains(t, r.Do("POST", "/_mockmail/v1/sandboxes", "").OK(429).Body, "--max-sandboxes")

	statuses := make(chan int, 2)
	var waiting sync.WaitGroup
	for range 2 {
		waiting.Go(func() { statuses <- r.Control("GET", "/messages?wait=1m", "").Status })
	}
	rig.Equal(t, <-statuses, 429)
	r.Send("a@example.com")
	rig.Equal(t, <-statuses, 200)
	waiting.Wait()
}

func TestAConnectionTooManyIsToldSo(t *testing.T) {
	r := rig.Start(t, "", limited(mockmail.Limits{Connections: 1}))
	rig.Must(r.DialSMTP())
	_, err := r.DialSMTP()
	rig.Fails(t, err, "421", "Too many connections")

	r.Get("/clock")
	conn := rig.Must(net.Dial("tcp", strings.TrimPrefix(r.URL, "http://")))
	defer conn.Close()
	resp, err := http.ReadResponse(bufio.NewReader(conn), nil)
	rig.NoError(t, err)
	defer resp.Body.Close()
	rig.Equal(t, resp.StatusCode, 503)
}
