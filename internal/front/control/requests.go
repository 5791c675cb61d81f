package control

import (
	"fmt"
	"iter"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/mockmail/mockmail/internal/base/shell"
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

func viewRequest(r *journal.Request) requestView {
	v := requestView{
		ID: r.ID, At: r.At, Protocol: r.Protocol, Vendor: r.Vendor, Operation: r.Operation, Account: r.Account,
		Method: r.Method, Origin: r.Origin, Path: r.Target, Headers: flatten(r.Header.Unpack()),
		Body: string(r.Body.Start), BodySize: r.Body.Size,
		Status: r.Status, ReplyHeaders: flatten(r.ReplyHeader), Reply: string(r.Reply.Start), ReplySize: r.Reply.Size,
		Outcome: r.Outcome, TookMS: float64(r.Took.Microseconds()) / 1000,
		Faults: orEmpty(r.Faults), Findings: orEmpty(r.Findings), Messages: orEmpty(r.Messages),
	}
	if _, set := v.ReplyHeaders["Content-Type"]; !set && r.ReplyType != "" {
		v.ReplyHeaders["Content-Type"] = r.ReplyType
	}
	return v
}

func (s *server) requestRoutes() []controlapi.Route {
	type request = *journal.Request
	requests := controlapi.Listing[request, requestView]{
		Items: func(tx *sandbox.Tx) (iter.Seq[request], int) { return newest(&tx.Journal.Requests) },
		View:  viewRequest, Say: sayRequest,
		Filters: []controlapi.Filter[request]{
			byVendor(s, func(r request) string { return r.Vendor }),
			controlapi.Equals("protocol", "The protocol.", func(r request) string { return r.Protocol }).
				Among("http", "smtp", "sftp"),
			controlapi.Equals("operation", "The operation.", func(r request) string { return r.Operation }).
				Knowing(s.operations()...),
			controlapi.EqualsFold("method", "The method.", func(r request) string { return r.Method }),
			controlapi.Equals("status", "The reply's status.", func(r request) string {
				return strconv.Itoa(r.Status)
			}).Checked(checkStatus),
			controlapi.Contains("path", "Part of the path.", func(r request) string { return r.Target }),
			controlapi.Contains("message_id", "A message that it made or touched.", func(r request) string {
				return strings.Join(r.Messages, " ")
			}),
		},
	}
	return []controlapi.Route{
		controlapi.List(controlapi.Sandbox+"/requests", "What came in", requests).Named("listRequests"),
		controlapi.Get(controlapi.Sandbox+"/requests/{id}",
			"A request, with the curl command that repeats it", s.request).Named("getRequest"),
	}
}

func checkStatus(status string) error {
	if n, err := strconv.Atoi(status); err != nil || strconv.Itoa(n) != status {
		return fmt.Errorf("%q is not one status, such as 503", status)
	}
	return nil
}

func (s *server) request(c *controlapi.Call) (requestView, error) {
	r, err := read(c, func(tx *sandbox.Tx) (*journal.Request, error) { return nth(c, "request", &tx.Journal.Requests) })
	if err != nil {
		return requestView{}, err
	}
	v := viewRequest(r)
	if r.Protocol == "http" {
		// It goes to this server even if the original named the vendor's real host.
		header, base := r.Header.Unpack(), s.baseURL(c.Request)
		_, host, _ := strings.Cut(r.Origin, "://")
		if vendor := s.simulator(r.Vendor); vendor != nil && slices.Contains(vendor.Hosts, simkit.HostName(host)) {
			header.Set("Host", host)
		}
		for _, name := range []string{"Accept", "User-Agent"} {
			header[name] = header.Values(name) // without values, it keeps curl from adding its own
		}
		v.Curl = shell.Curl(r.Method, base+r.Target, header, r.Body.Start, len(r.Body.Start) == r.Body.Size)
	}
	return v, nil
}
