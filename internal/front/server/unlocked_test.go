package server_test

import (
	"context"
	"iter"
	"testing"
	"time"

	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/engine/message"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/engine/scenario"
	"github.com/mockmail/mockmail/internal/front/server"
	"github.com/mockmail/mockmail/internal/front/vendors"
	"github.com/mockmail/mockmail/internal/simkit/controlapi"
)

func preparedSandboxes(t *testing.T, scenario string) *sandbox.Registry {
	t.Helper()
	s, err := server.Prepare(server.Config{ScenarioText: scenario})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(s.Close)
	return s.Sandboxes()
}

func acceptMail(w *sandbox.World, id, subject string) {
	w.Do(func(tx *sandbox.Tx) {
		tx.Messages.Accept(&message.Message{ID: id, Subject: subject, Mail: message.Plain("\r\nHi")}, message.Plan{})
	})
}

func TestAClockIsKeptWithoutTheLock(t *testing.T) {
	r := preparedSandboxes(t, "")
	w, at, kept := r.Default.World(), time.Unix(1000, 0), time.Time{}
	r.ShowsClock = func(_ string, now time.Time) {
		w.Read(func(*sandbox.Tx) { kept = now }) // which would never return under the lock
	}
	w.Do(func(tx *sandbox.Tx) { tx.Record(&journal.Request{At: at}) })
	if !kept.Equal(at) {
		t.Errorf("the reading is %v, want %v", kept, at)
	}
}

func TestAVerdictReadsNoMailAgainWhileTheExpectationsAreTheSame(t *testing.T) {
	const expect = "expect: [{messages: {body: secret}, count: 0}]"
	r := preparedSandboxes(t, expect)
	w := r.Default.World()
	acceptMail(w, "1", "")
	withoutReading, cancel := context.WithCancel(t.Context())
	cancel()
	passes := func(ctx context.Context) bool { return vendors.Judge().Verdict(ctx, w, w.Scenario().Expect).Passed }
	if passes(withoutReading) || !passes(t.Context()) {
		t.Fatal("the first verdict does not depend on reading the mail")
	}
	layer, err := r.Loader.Parse("edited", []byte(expect+"\nfaults: [{status: 503}]"))
	if err == nil {
		err = r.Default.Replace([]*scenario.Layer{layer})
	}
	if err != nil || !passes(withoutReading) {
		t.Errorf("the mail is read again after an edit of the faults; error: %v", err)
	}
}

func TestASearchThatOutlastsAResetReadsAMailWithTheSameID(t *testing.T) {
	box := preparedSandboxes(t, "").Default
	route := controlapi.List(controlapi.Sandbox+"/messages", "", controlapi.Listing[*message.Message, string]{
		Items: func(tx *sandbox.Tx) (iter.Seq[*message.Message], int) { return tx.Messages.Newest(), 0 },
		View:  func(m *message.Message) string { return m.ID },
		Say:   func(*sandbox.Tx, *message.Message) string { return "" },
		Filters: []controlapi.Filter[*message.Message]{controlapi.Body("body", "",
			func(m *message.Message) func(string) bool {
				return func(text string) bool { return text == m.Subject }
			})},
	})
	var bodies controlapi.BodySearch
	query, _ := route.Counter.Compile(map[string]string{"body": "new"}, &bodies)
	for want, subject := range []string{"old", "new"} {
		acceptMail(box.World(), "same", subject)
		var got int
		_, err := bodies.Run(t.Context(), box.World(), func(tx *sandbox.Tx) { got = query.Count(tx).Total })
		if err != nil || got != want {
			t.Errorf("with the %s mail, %d match; error: %v", subject, got, err)
		}
		if err := box.Reset(false); err != nil {
			t.Fatal(err)
		}
	}
}
