package contract_test

import (
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"testing"
)

// receiver stands in for the user's webhook endpoint.
type receiver struct {
	*httptest.Server
	t     *testing.T
	mu    sync.Mutex
	posts []reply
}

// listen records each post before answer sees it. A nil answer is 200.
func listen(t *testing.T, answer func(n int, post reply) (status int)) *receiver {
	rec := &receiver{t: t}
	rec.Server = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		post := reply{t, http.StatusOK, r.Header, string(body), r}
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

func (rec *receiver) got() []reply {
	rec.mu.Lock()
	defer rec.mu.Unlock()
	return slices.Clone(rec.posts)
}

// saw asserts a field of every post so far, with the values joined by spaces.
func (rec *receiver) saw(field, want string) {
	rec.t.Helper()
	var values []string
	for _, post := range rec.got() {
		values = append(values, post.at(field))
	}
	equal(rec.t, strings.Join(values, " "), want)
}
