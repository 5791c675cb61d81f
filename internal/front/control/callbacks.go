package control

import (
	"encoding/json"
	"iter"
	"net/http"
	"time"

	"github.com/mockmail/mockmail/internal/engine/callback"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/simkit/controlapi"
)

type callbackView struct {
	ID          int                `json:"id"`
	At          time.Time          `json:"at"`
	Vendor      string             `json:"vendor"`
	MessageID   string             `json:"message_id"`
	To          string             `json:"to" doc:"The message's recipient."`
	Step        int                `json:"step" doc:"The place in the message's timeline of what caused it."`
	Event       string             `json:"event"`
	URL         string             `json:"url"`
	Headers     map[string]string  `json:"headers"`
	Body        json.RawMessage    `json:"body"`
	State       callback.State     `json:"state"`
	Attempts    []callback.Attempt `json:"attempts"`
	NextAttempt *time.Time         `json:"next_attempt,omitempty"`
	Fault       string             `json:"fault,omitempty" doc:"The id of the one that hit it."`
	Behind      int                `json:"behind,omitempty" doc:"The id of a later callback that a fault let go just ahead of it."`
}

func viewCallback(c *callback.Callback) callbackView {
	v := callbackView{
		ID: c.ID, At: c.At, Vendor: c.Vendor, MessageID: c.MessageID,
		To: c.Mail.To, Step: c.Step, Event: c.Event, URL: c.URL,
		Headers: flatten(c.Header), Body: c.Body, State: c.State, Attempts: orEmpty(c.Attempts), Fault: c.Fault,
		Behind: c.Behind,
	}
	if next, waiting := c.NextAttempt(); waiting {
		v.NextAttempt = &next
	}
	return v
}

func (s *server) callbackRoutes() []controlapi.Route {
	type call = *callback.Callback
	callbacks := controlapi.Listing[call, callbackView]{
		Items: func(tx *sandbox.Tx) (iter.Seq[call], int) { return newest(&tx.Callbacks.Log) },
		View:  viewCallback, Say: sayCallback,
		Filters: []controlapi.Filter[call]{
			byVendor(s, func(c call) string { return c.Vendor }),
			controlapi.Equals("state", "The state.", func(c call) string { return string(c.State) }).
				Among(controlapi.Choices(callback.Pending)...),
			controlapi.Equals("event", "The event.", func(c call) string { return c.Event }).
				Knowing(s.events()...),
			controlapi.Equals("message_id", "The message.", func(c call) string { return c.MessageID }),
			controlapi.Contains("url", "Part of the URL.", func(c call) string { return c.URL }),
			controlapi.Address("to", "The message's recipient, or a glob.", func(c call) string { return c.Mail.To }),
		},
	}
	return []controlapi.Route{
		controlapi.List(controlapi.Sandbox+"/callbacks", "What went out, attempt by attempt", callbacks).
			Named("listCallbacks"),
		controlapi.Get(controlapi.Sandbox+"/callbacks/{id}", "A callback", getCallback).Named("getCallback"),
		controlapi.Post(controlapi.Sandbox+"/callbacks/{id}/resend",
			"Send a callback again, as a new one that no fault hits", resend).Named("resendCallback"),
	}
}

func getCallback(c *controlapi.Call) (callbackView, error) {
	return read(c, func(tx *sandbox.Tx) (view callbackView, err error) {
		found, err := nth(c, "callback", &tx.Callbacks.Log)
		if err == nil {
			view = viewCallback(found)
		}
		return view, err
	})
}

func resend(c *controlapi.Call) (callbackView, error) {
	var again *callback.Callback
	if _, err := c.World.Settle(func(tx *sandbox.Tx) error {
		earlier, err := nth(c, "callback", &tx.Callbacks.Log)
		if err != nil {
			return err
		}
		if earlier.URL == "" {
			return controlapi.Fail(http.StatusConflict, "this callback has no URL to go to")
		}
		again = tx.Callbacks.Resend(earlier)
		return nil
	}); err != nil {
		return callbackView{}, err
	}
	return read(c, func(*sandbox.Tx) (callbackView, error) { return viewCallback(again), nil })
}
