package control

import (
	"encoding/json"
	"iter"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/mockmail/mockmail/internal/base/ring"
	"github.com/mockmail/mockmail/internal/base/shell"
	"github.com/mockmail/mockmail/internal/engine/callback"
	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/simkit"
	"github.com/mockmail/mockmail/internal/simkit/controlapi"
)

type requestView struct {
	ID           int                `json:"id"`
	At           time.Time          `json:"at"`
	Protocol     string             `json:"protocol" doc:"http, smtp or sftp."`
	Vendor       string             `json:"vendor"`
	Operation    string             `json:"operation"`
	Account      string             `json:"account,omitempty"`
	Method       string             `json:"method"`
	Origin       string             `json:"origin,omitempty" doc:"The scheme and host."`
	Path         string             `json:"path" doc:"With its query. For SMTP, the command's argument."`
	Headers      map[string]string  `json:"headers"`
	Body         string             `json:"body" doc:"Its first 64 KiB."`
	BodySize     int                `json:"body_size"`
	Status       int                `json:"status" doc:"0 for SFTP, and where no reply was sent."`
	ReplyHeaders map[string]string  `json:"reply_headers"`
	Reply        string             `json:"reply" doc:"Its first 64 KiB."`
	ReplySize    int                `json:"reply_size"`
	Outcome      string             `json:"outcome,omitempty" doc:"What a status cannot say."`
	TookMS       float64            `json:"took_ms"`
	Faults       []string           `json:"faults" doc:"The ids of those that hit it."`
	Findings     []*journal.Finding `json:"findings"`
	Messages     []string           `json:"messages" doc:"The ids of those that it made or touched."`
	Curl         string             `json:"curl,omitempty" doc:"A command that repeats it, when one request is asked for."`
}

func flatten(header http.Header) map[string]string {
	flat := make(map[string]string, len(header))
	for name, values := range header {
		flat[name] = strings.Join(values, ", ")
	}
	return flat
}

func orEmpty[T any](list []T) []T { return append([]T{}, list...) }

func viewRequest(r *journal.Request) requestView {
	v := requestView{
		ID: r.ID, At: r.At, Protocol: r.Protocol, Vendor: r.Vendor, Operation: r.Operation, Account: r.Account,
		Method: r.Method, Origin: r.Origin, Path: r.Target, Headers: flatten(r.Header.Unpack()), Body: string(r.Body.Start), BodySize: r.Body.Size,
		Status: r.Status, ReplyHeaders: flatten(r.ReplyHeader), Reply: string(r.Reply.Start), ReplySize: r.Reply.Size,
		Outcome: r.Outcome, TookMS: float64(r.Took.Microseconds()) / 1000,
		Faults: orEmpty(r.Faults), Findings: orEmpty(r.Findings), Messages: orEmpty(r.Messages),
	}
	if _, set := v.ReplyHeaders["Content-Type"]; !set && r.ReplyType != "" {
		v.ReplyHeaders["Content-Type"] = r.ReplyType
	}
	return v
}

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
}

func viewCallback(c *callback.Callback) callbackView {
	v := callbackView{
		ID: c.ID, At: c.At, Vendor: c.Vendor, MessageID: c.MessageID, To: c.Recipient, Step: c.Step, Event: c.Event, URL: c.URL,
		Headers: flatten(c.Header), Body: c.Body, State: c.State, Attempts: orEmpty(c.Attempts), Fault: c.Fault,
	}
	if next, waiting := c.NextAttempt(); waiting {
		v.NextAttempt = &next
	}
	return v
}

func newest[T any](log *ring.Log[T]) (iter.Seq[T], int) { return log.Newest(), log.Dropped() }

func (s *server) journalRoutes() []controlapi.Route {
	type (
		request = *journal.Request
		call    = *callback.Callback
		finding = *journal.Finding
	)
	vendors := s.vendorNames()
	return []controlapi.Route{
		controlapi.List(controlapi.Sandbox+"/requests", "What came in", controlapi.Listing[request, requestView]{
			Items: func(tx *sandbox.Tx) (iter.Seq[request], int) { return newest(&tx.Journal.Requests) },
			View:  viewRequest,
			Filters: []controlapi.Filter[request]{
				controlapi.Equals("vendor", "The vendor.", func(r request) string { return r.Vendor }, vendors...),
				controlapi.Equals("protocol", "The protocol.", func(r request) string { return r.Protocol }, "http", "smtp", "sftp"),
				controlapi.Equals("operation", "The operation.", func(r request) string { return r.Operation }),
				controlapi.Equals("method", "The method.", func(r request) string { return r.Method }),
				controlapi.Equals("status", "The reply's status.", func(r request) string { return strconv.Itoa(r.Status) }),
				controlapi.Contains("path", "Part of the path.", func(r request) string { return r.Target }),
				controlapi.Contains("message_id", "A message that it made or touched.", func(r request) string { return strings.Join(r.Messages, " ") }),
			},
		}),
		controlapi.Get(controlapi.Sandbox+"/requests/{id}", "A request, with the curl command that repeats it", s.request),
		controlapi.List(controlapi.Sandbox+"/callbacks", "What went out, attempt by attempt", controlapi.Listing[call, callbackView]{
			Items: func(tx *sandbox.Tx) (iter.Seq[call], int) { return newest(&tx.Callbacks.Log) },
			View:  viewCallback,
			Filters: []controlapi.Filter[call]{
				controlapi.Equals("vendor", "The vendor.", func(c call) string { return c.Vendor }, vendors...),
				controlapi.Equals("state", "The state.", func(c call) string { return string(c.State) }, controlapi.Choices(callback.Pending)...),
				controlapi.Equals("event", "The event.", func(c call) string { return c.Event }),
				controlapi.Equals("message_id", "The message.", func(c call) string { return c.MessageID }),
				controlapi.Contains("url", "Part of the URL.", func(c call) string { return c.URL }),
				controlapi.Address("to", "The message's recipient, or a glob.", func(c call) string { return c.Recipient }),
			},
		}),
		controlapi.Get(controlapi.Sandbox+"/callbacks/{id}", "A callback", getCallback),
		controlapi.JSON(http.MethodPost, controlapi.Sandbox+"/callbacks/{id}/resend", http.StatusOK, "Send a callback again, as a new one that no fault hits", resend),
		controlapi.List(controlapi.Sandbox+"/findings", "What the vendors would not have told you", controlapi.Listing[finding, finding]{
			Items: func(tx *sandbox.Tx) (iter.Seq[finding], int) { return newest(&tx.Journal.Findings) },
			View:  func(f finding) finding { return f },
			Filters: []controlapi.Filter[finding]{
				controlapi.Equals("vendor", "The vendor.", func(f finding) string { return f.Vendor }, vendors...),
				controlapi.Equals("code", "The code.", func(f finding) string { return string(f.Code) }),
				controlapi.Equals("message_id", "The message.", func(f finding) string { return f.MessageID }),
			},
		}),
	}
}

// nth finds the entry that the path's id names.
func nth[T any](c *controlapi.Call, kind string, log *ring.Log[T]) (T, error) {
	id, _ := strconv.Atoi(c.Var("id")) // 0 is no id
	entry, kept := log.Nth(id)
	if !kept {
		return entry, controlapi.Fail(http.StatusNotFound, "there is no %s %q in this sandbox", kind, c.Var("id"))
	}
	return entry, nil
}

func (s *server) request(c *controlapi.Call) (requestView, error) {
	r, err := read(c, func(tx *sandbox.Tx) (*journal.Request, error) { return nth(c, "request", &tx.Journal.Requests) })
	if err != nil {
		return requestView{}, err
	}
	v := viewRequest(r)
	if r.Protocol == "http" {
		// It goes to this server even if the original named the vendor's real host.
		header, base := r.Header.Unpack(), simkit.Origin(c.Request)
		_, host, _ := strings.Cut(r.Origin, "://")
		if vendor := s.simulator(r.Vendor); vendor != nil && slices.Contains(vendor.Hosts, simkit.HostName(host)) {
			header.Set("Host", host)
		}
		v.Curl = shell.Curl(r.Method, base+r.Target, header, r.Body.Start, len(r.Body.Start) == r.Body.Size)
	}
	return v, nil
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
	if err := c.World.Settle(func(tx *sandbox.Tx) error {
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
	return read(c, func(tx *sandbox.Tx) (callbackView, error) { return viewCallback(again), nil })
}
