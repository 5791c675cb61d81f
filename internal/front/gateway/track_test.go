package gateway_test

import (
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/mockmail/mockmail/internal/engine/mailbox"
	"github.com/mockmail/mockmail/internal/engine/message"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/front/gateway"
	"github.com/mockmail/mockmail/internal/mail/tracking"
)

// lockingMail takes the sandbox's lock when it is read, so reading it under that lock never ends.
type lockingMail struct {
	message.Plain
	world *sandbox.World
}

func (m lockingMail) Links() []string {
	m.world.Read(func(*sandbox.Tx) {})
	return []string{"https://example.org/"}
}

func TestAClickReadsTheMailOutsideTheLock(t *testing.T) {
	env := newEnv(t)
	env.Sandboxes.Vendors = []sandbox.Vendor{{Tell: func(*sandbox.Tx, *message.Message, message.Event) {}}}
	world := env.Sandboxes.Default.World()
	m := &message.Message{ID: "m", Mail: lockingMail{world: world}}
	world.Do(func(tx *sandbox.Tx) {
		tx.Messages.Accept(m, message.Plan{})
		m.State = mailbox.Delivered
	})
	reply := httptest.NewRecorder()
	gateway.New(env, nil, "").ServeHTTP(reply,
		httptest.NewRequest(http.MethodGet, tracking.For("", sandbox.DefaultID, m.ID).Click(0), nil))
	if reply.Code != http.StatusFound || len(m.Events) != 1 || m.Events[0].Visit.URL != "https://example.org/" {
		t.Errorf("%d, with the events %v", reply.Code, m.Events)
	}
}
