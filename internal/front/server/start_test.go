package server

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/mockmail/mockmail/internal/engine/sandbox"
)

func TestAHistorysCallbacksWaitUntilTheServerServes(t *testing.T) {
	posts := make(chan struct{}, 1)
	receiver := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { posts <- struct{}{} }))
	defer receiver.Close()
	s, err := Prepare(Config{ScenarioText: fmt.Sprintf(`
clock: {frozen: true}
vendors: {surenotify: {webhooks: {delivery: %q}}}
history: [{vendor: surenotify, count: 1, over: 1m}]
mailboxes: [{match: "*", timeline: [{after: 2m, do: deliver}]}]`, receiver.URL)})
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	world := s.Sandboxes().Default.Peek()
	world.Do(func(tx *sandbox.Tx) { // as a running clock does during a slow start
		due, _ := tx.Clock.Next()
		tx.Clock.Set(due)
	})
	world.Read(func(tx *sandbox.Tx) {
		if held := tx.Callbacks.Withheld(); held != 1 {
			t.Errorf("%d callbacks are held back, want 1", held)
		}
	})
	if err := s.Serve(nil); err != nil {
		t.Fatal(err)
	}
	<-posts
}
