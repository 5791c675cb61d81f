package gateway_test

import (
	"iter"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/mockmail/mockmail/internal/engine/fault"
	"github.com/mockmail/mockmail/internal/engine/mailbox"
	"github.com/mockmail/mockmail/internal/engine/message"
	"github.com/mockmail/mockmail/internal/engine/rule"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/front/gateway"
	"github.com/mockmail/mockmail/internal/simkit"
	"github.com/mockmail/mockmail/internal/simkit/controlapi"
)

// Whatever reads a mail or a body in these tests takes the sandbox's lock, so it would never return under that lock.

type countedMail struct {
	message.Plain
	world *sandbox.World
	reads int
}

func (l *countedMail) Links() []string {
	l.world.Read(func(*sandbox.Tx) { l.reads++ })
	return []string{"https://example.com/first", "https://example.com/second"}
}

func TestFaultsSeeARequestsMailWithoutTheLock(t *testing.T) {
	env := newEnv(t)
	env.Sandboxes.Default.World().Do(func(tx *sandbox.Tx) {
		_, _ = tx.Faults.Add(fault.Spec{Recipient: "jo@example.com", Status: http.StatusServiceUnavailable})
	})
	g := gateway.New(env, []*simkit.Simulator{{
		Prefixes:   []string{"/"},
		Credential: func(*simkit.Exchange) string { return "" },
		Account:    func(*simkit.Exchange) string { return "" },
		Refuse:     func(x *simkit.Exchange, status int, _ string) { x.Send(status, "", nil) },
		Routes: []simkit.Route{{
			Method: http.MethodGet, Path: "/{to}",
			Handle: func(x *simkit.Exchange) { x.Send(http.StatusOK, "", nil) },
			Mails: func(x *simkit.Exchange) []rule.Mail {
				x.World.Read(func(*sandbox.Tx) {})
				return rule.To(x.Var("to"))
			},
		}},
	}}, "")
	for to, status := range map[string]int{"jo@example.com": 503, "al@example.com": 200} {
		reply := httptest.NewRecorder()
		if g.ServeHTTP(reply, httptest.NewRequest(http.MethodGet, "/"+to, nil)); reply.Code != status {
			t.Errorf("%s gets %d, want %d", to, reply.Code, status)
		}
	}
}

func TestAScriptedClickFindsItsLinkWithoutTheLock(t *testing.T) {
	w := newEnv(t).Sandboxes.Default.World()
	click := mailbox.Step{Do: mailbox.Click, Link: 1}
	w.Do(func(tx *sandbox.Tx) {
		_, _ = tx.Mailboxes.Add(mailbox.Mailbox{Match: "jo@example.com", Timeline: []mailbox.Step{click}})
	})
	clicked, ignored := &countedMail{world: w}, &countedMail{world: w}
	messages := []*message.Message{{To: "jo@example.com", Mail: clicked}, {To: "al@example.com", Mail: ignored}}
	var visit *message.Visit
	w.DoAccepting(messages, func(*sandbox.Tx) { visit, _ = messages[0].ScriptedVisit(&click) })
	if visit.URL != "https://example.com/second" || clicked.reads != 1 || ignored.reads != 0 {
		t.Errorf("it clicks %s, after %d and %d reads", visit.URL, clicked.reads, ignored.reads)
	}
}

func TestABodyIsReadOnceAndWithoutTheLock(t *testing.T) {
	w := newEnv(t).Sandboxes.Default.World()
	reads := map[string]int{}
	route := controlapi.List(controlapi.Sandbox+"/messages", "", controlapi.Listing[*message.Message, string]{
		Items: func(tx *sandbox.Tx) (iter.Seq[*message.Message], int) { return tx.Messages.Newest(), 0 },
		View:  func(m *message.Message) string { return m.ID },
		Say:   func(*sandbox.Tx, *message.Message) string { return "" },
		Filters: []controlapi.Filter[*message.Message]{controlapi.Body("body", "",
			func(m *message.Message) func(string) bool {
				w.Read(func(*sandbox.Tx) { reads[m.ID]++ })
				return func(text string) bool { return text == "secret" }
			})},
	})
	var bodies controlapi.BodySearch
	query, _ := route.Counter.Compile(map[string]string{"body": "secret"}, &bodies)
	for i, id := range []string{"first", "second"} {
		w.Do(func(tx *sandbox.Tx) { tx.Messages.Accept(&message.Message{ID: id}, message.Plan{}) })
		var total int
		complete, err := bodies.Run(t.Context(), w, func(tx *sandbox.Tx) { total = query.Count(tx).Total })
		if !complete || err != nil || total != i+1 || reads["first"] != 1 || reads[id] != 1 {
			t.Errorf("with the %s mail: %d match after the reads %v; %t, %v", id, total, reads, complete, err)
		}
	}
}
