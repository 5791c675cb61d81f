package mockmailtest_test

import (
	"io"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/mockmail/mockmail"
	"github.com/mockmail/mockmail/mockmailtest"
)

type badReply struct {
	status      int
	media, body string
	cut         bool
}

func (b badReply) write(w http.ResponseWriter) {
	w.Header().Set("Content-Type", b.media)
	if b.cut {
		w.Header().Set("Content-Length", "1000")
	}
	w.WriteHeader(b.status)
	_, _ = io.WriteString(w, b.body)
}

// behindProxy starts a server whose control API answers with the returned reply while that is set.
func behindProxy(t *testing.T, inner *exampleT) (*mockmailtest.Server, *atomic.Pointer[badReply]) {
	server, err := mockmail.Start(mockmail.Options{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = server.Close() })
	target, _ := url.Parse(server.URL)
	forward, reply := httputil.NewSingleHostReverseProxy(target), new(atomic.Pointer[badReply])
	proxy := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if bad := reply.Load(); bad != nil {
			bad.write(w)
		} else {
			forward.ServeHTTP(w, r)
		}
	}))
	t.Cleanup(proxy.Close)
	return mockmailtest.NewThroughProxy(inner, server, proxy.URL), reply
}

func TestABadReplyFailsEveryCall(t *testing.T) {
	t.Parallel()
	for name, bad := range map[string]badReply{
		"404":      {status: 404, media: "text/plain", body: "Not here"},
		"500":      {status: 500, media: "application/json", body: `{"passed":true,"items":[]}`},
		"HTML":     {status: 200, media: "text/html", body: "<p>Sign in"},
		"{}":       {status: 200, media: "application/json", body: "{}"},
		"null":     {status: 200, media: "application/json", body: "null"},
		"cut body": {status: 200, media: "text/plain", body: `{"passed":true,"checks":[]}`, cut: true},
	} {
		t.Run(name, func(t *testing.T) {
			inner := new(exampleT)
			mm, reply := behindProxy(t, inner)
			reply.Store(&bad)
			for call, f := range map[string]func(){
				"NewSandbox":     func() { mm.NewSandbox(inner, "") },
				"Messages":       func() { mm.Messages(mockmailtest.Query{}) },
				"WaitForMessage": func() { mm.WaitForMessage(mockmailtest.Query{}) },
				"Message":        func() { mm.Message("1") },
				"RawMessage":     func() { mm.RawMessage("1") },
				"Findings":       func() { mm.Findings() },
				"Advance":        func() { mm.Advance(time.Second) },
				"AddFault":       func() { mm.AddFault(mockmailtest.Fault{Status: 503}) },
				"ClearFaults":    mm.ClearFaults,
				"Reset":          mm.Reset,
			} {
				if got := failureOf(f); !strings.HasPrefix(got, "mockmail: ") {
					t.Errorf("%s fails with %q", call, got)
				}
			}
			if got := failuresAtEnd(inner); !strings.Contains(got, "cannot be checked") {
				t.Errorf("it ends with %q", got)
			}
		})
	}
}

func TestAListOrAVerdictThatLacksAPartFailsTheTest(t *testing.T) {
	t.Parallel()
	inner := new(exampleT)
	mm, reply := behindProxy(t, inner)
	for _, body := range []string{`{"items":[],"total":1,"dropped":0}`, `{"items":null}`, `{"passed":true}`} {
		reply.Store(&badReply{status: 200, media: "application/json", body: body})
		if got := failureOf(func() { mm.Findings() }); !strings.Contains(got, "not the whole list of findings") {
			t.Errorf("%s fails with %q", body, got)
		}
	}
	if got := failuresAtEnd(inner); !strings.Contains(got, "the reply is not a verdict") {
		t.Errorf("it ends with %q", got)
	}
}

func TestAnEmptyListFromWhichRetentionHasDroppedFailsTheTest(t *testing.T) {
	t.Parallel()
	inner := new(exampleT)
	defer inner.end()
	mm := mockmailtest.New(inner, func(o *mockmail.Options) { o.Limits.Messages = 1 })
	sendWelcome(mm.Client(), "test-key", "jo@example.com")
	sendWelcome(mm.Client(), "test-key", "al@example.com")

	got := failureOf(func() { mm.Messages(mockmailtest.Query{To: "jo@example.com"}) })
	if !strings.Contains(got, "retention has dropped 1") {
		t.Errorf("the list fails with %q", got)
	}
	if to := mm.Messages(mockmailtest.Query{})[0].To; to != "al@example.com" {
		t.Errorf("the rest of the list has the mail to %s", to)
	}
}
