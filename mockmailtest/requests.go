package mockmailtest

import (
	"net/url"
	"strconv"
	"time"
)

// RequestQuery chooses requests. A zero field matches any.
type RequestQuery struct {
	Vendor    string
	Operation string // as a fault names it, such as send
	Protocol  string // http, smtp or sftp
	Path      string // a part of it
	Status    int

	Timeout time.Duration // of a wait, in real time; 10 s if zero
}

func (q RequestQuery) filters() url.Values {
	filters := url.Values{"vendor": {q.Vendor}, "operation": {q.Operation}, "protocol": {q.Protocol}, "path": {q.Path}}
	if q.Status != 0 {
		filters.Set("status", strconv.Itoa(q.Status))
	}
	return filters
}

// Request is a call that the app has made, with its reply.
type Request struct {
	ID        int               `json:"id"`
	At        time.Time         `json:"at"` // on the sandbox's clock
	Protocol  string            `json:"protocol"`
	Vendor    string            `json:"vendor"`
	Operation string            `json:"operation"`
	Method    string            `json:"method"`
	Path      string            `json:"path"` // with its query
	Headers   map[string]string `json:"headers"`
	Body      string            `json:"body"`   // its first 64 KiB
	Status    int               `json:"status"` // 0 for SFTP, and where no reply was sent
	Reply     string            `json:"reply"`
	Outcome   string            `json:"outcome"`  // what a status cannot say
	Faults    []string          `json:"faults"`   // the ids of those that hit it
	Messages  []string          `json:"messages"` // the ids of those that it made or touched
}

// Requests returns those that match now, newest first.
func (b *Sandbox) Requests(q RequestQuery) []Request {
	b.t.Helper()
	return list[Request](b, "/requests", q.filters())
}

// WaitForRequests is Requests, once at least count match.
func (b *Sandbox) WaitForRequests(count int, q RequestQuery) []Request {
	b.t.Helper()
	return list[Request](b, "/requests", waiting(q.filters(), count, q.Timeout))
}
