package rig

import (
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"testing"
)

// Receiver stands in for the user's webhook endpoint.
type Receiver struct {
	*httptest.Server
	t     *testing.T
	mu    sync.Mutex
	posts []Reply
}

// Listen records each post before answer sees it. A nil answer is 200.
func Listen(t *testing.T, answer func(n int, post Reply) (status int)) *Receiver {
	rec := &Receiver{t: t}
	rec.Server = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		post := Reply{t, http.StatusOK, r.Header, string(body), r}
		rec.mu.Lock()
		rec.posts = append(rec.posts, post)
		n := len(rec.posts)
		rec.mu.Unlock()
		if answer != nil {
			w.Header().Set("Location", "/elsewhere")
			w.WriteHeader(answer(n, post))
		}
	}))
	t.Cleanup(rec.Close)
	return rec
}

func (rec *Receiver) Got() []Reply {
	rec.mu.Lock()
	defer rec.mu.Unlock()
	return slices.Clone(rec.posts)
}

// Saw asserts a field of every post so far, with the values joined by spaces.
func (rec *Receiver) Saw(field, want string) {
	rec.t.Helper()
	var values []string
	for _, post := range rec.Got() {
		values = append(values, post.At(field))
	}
	Equal(rec.t, strings.Join(values, " "), want)
}

// DeadURL is a loopback port on which nothing can listen: the local end of a connection that the test holds.
func (r *Rig) DeadURL() string {
	conn := Must(net.Dial("tcp", r.URL[len("http://"):]))
	r.T.Cleanup(func() { _ = conn.Close() })
	return "http://" + conn.LocalAddr().String()
}
