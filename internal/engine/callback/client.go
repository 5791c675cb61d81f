package callback

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptrace"
	"net/url"
	"strings"
	"sync/atomic"
	"time"

	"github.com/mockmail/mockmail/internal/base/limits"
)

const (
	keptReply    = limits.KiB
	drainedReply = 64 * limits.KiB // a longer answer costs the connection instead
)

// Client posts callbacks. It uses no proxy and follows no redirect.
// It is safe for concurrent use.
type Client struct {
	transport *http.Transport // keeps connections open
	oneShot   *http.Transport // makes a connection for each callback
	reuse     reuse
	timeout   time.Duration
}

// NewClient returns a client that dials through guard.
func NewClient(guard *Guard, timeout time.Duration) *Client {
	return &Client{timeout: timeout, transport: &http.Transport{
		DialContext:            guard.dial,
		MaxIdleConnsPerHost:    mostAtOnce,
		MaxIdleConns:           256,
		IdleConnTimeout:        idleTimeout,
		TLSHandshakeTimeout:    timeout,
		MaxResponseHeaderBytes: limits.HeaderBytes,
		DisableCompression:     true,
	}}
}

// idleTimeout is below the keep-alive of common receivers (gunicorn's is 2 s),
// so that an attempt does not meet a connection that is just being closed. A
// receiver that serves one connection at a time is not kept waiting for long, either.
const idleTimeout = 500 * time.Millisecond

// own returns a client with connections of its own. A transport remembers every
// address that it has failed to reach, so one that outlived sandboxes would only grow.
func (c *Client) own() *Client {
	own := &Client{transport: c.transport.Clone(), oneShot: c.transport.Clone(), timeout: c.timeout}
	own.oneShot.DisableKeepAlives = true
	return own
}

// result is an attempt, with what only its finding needs.
type result struct {
	Attempt
	err         error
	location    string // of a redirect
	timedOut    bool
	handshaking bool // a TLS handshake had begun
	connected   bool // the connection was ready for the callback
}

// post needs a client that own has made.
func (c *Client) post(ctx context.Context, call *Call) result {
	var conn net.Conn
	var handshaking atomic.Bool // a dial can outlast its request
	traced := httptrace.WithClientTrace(ctx, &httptrace.ClientTrace{
		TLSHandshakeStart: func() { handshaking.Store(true) },
		GotConn:           func(got httptrace.GotConnInfo) { conn = got.Conn },
	})
	req, err := newRequest(traced, call)
	if err != nil {
		return result{Attempt: Attempt{Error: err.Error()}, err: err}
	}
	origin := req.URL.Scheme + "://" + req.URL.Host
	use, transport := c.reuse.choose(origin, time.Now()), c.transport
	if use == ownConnection {
		transport = c.oneShot
	}
	r := c.roundTrip(transport, req)
	r.handshaking, r.connected = handshaking.Load(), conn != nil
	if use == trialConnection && r.err == nil {
		c.reuse.beginTrial(origin, conn, time.Now())
	} else if use == sharedConnection && r.err != nil {
		c.reuse.stop(origin)
	}
	return r
}

func newRequest(ctx context.Context, call *Call) (*http.Request, error) {
	req, err := http.NewRequestWithContext(ctx, http.MethodPost, call.URL, bytes.NewReader(call.Body))
	if err != nil {
		return nil, err
	}
	req.Header = call.Header // which the transport only reads
	if user := req.URL.User; user != nil && req.Header.Get("Authorization") == "" {
		password, _ := user.Password()
		req.Header = req.Header.Clone()
		req.SetBasicAuth(user.Username(), password)
	}
	return req, nil
}

func (c *Client) roundTrip(transport *http.Transport, req *http.Request) result {
	resp, err := transport.RoundTrip(req)
	var refused *refusal
	switch {
	case errors.As(err, &refused):
		return result{Attempt: Attempt{Error: refused.Error(), refused: true}, err: err}
	case err != nil && errors.Is(context.Cause(req.Context()), context.DeadlineExceeded):
		return result{Attempt: Attempt{Error: fmt.Sprintf("no answer within %s", c.timeout)}, err: err, timedOut: true}
	case err != nil:
		return result{Attempt: Attempt{Error: err.Error()}, err: err}
	}
	defer resp.Body.Close()
	r := result{
		Attempt:  Attempt{Status: resp.StatusCode, hungUp: resp.Close || transport.DisableKeepAlives},
		location: resp.Header.Get("Location"),
	}
	if resp.ContentLength != 0 {
		reply, _ := io.ReadAll(io.LimitReader(resp.Body, drainedReply)) // the status is the answer
		r.Reply = strings.ToValidUTF8(string(reply[:min(len(reply), keptReply)]), "\uFFFD")
	}
	return r
}

// CheckURL says why a callback could never be posted to raw.
func CheckURL(raw string) error {
	if len(raw) > limits.URLBytes {
		return fmt.Errorf("the URL has %d bytes, and the most is %d", len(raw), limits.URLBytes)
	}
	u, err := url.Parse(raw)
	if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Hostname() == "" {
		return fmt.Errorf("%q is not an http or https URL", raw)
	}
	return nil
}
