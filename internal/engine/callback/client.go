package callback

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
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
	transport *http.Transport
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
func (c *Client) own() *Client { return &Client{c.transport.Clone(), c.timeout} }

func (c *Client) post(ctx context.Context, call *Call) Attempt {
	req, err := http.NewRequestWithContext(ctx, http.MethodPost, call.URL, bytes.NewReader(call.Body))
	if err != nil {
		return Attempt{Error: err.Error()}
	}
	req.Header = call.Header // which the transport only reads
	if user := req.URL.User; user != nil && req.Header.Get("Authorization") == "" {
		password, _ := user.Password()
		req.Header = req.Header.Clone()
		req.SetBasicAuth(user.Username(), password)
	}
	resp, err := c.transport.RoundTrip(req)
	var refused *refusal
	switch {
	case errors.As(err, &refused):
		return Attempt{Error: refused.Error(), refused: true}
	case err != nil && errors.Is(context.Cause(ctx), context.DeadlineExceeded):
		return Attempt{Error: fmt.Sprintf("no answer within %s", c.timeout)}
	case err != nil:
		return Attempt{Error: err.Error()}
	}
	defer resp.Body.Close()
	attempt := Attempt{Status: resp.StatusCode, hungUp: resp.Close}
	if resp.ContentLength != 0 {
		reply, _ := io.ReadAll(io.LimitReader(resp.Body, drainedReply)) // the status is the answer
		attempt.Reply = strings.ToValidUTF8(string(reply[:min(len(reply), keptReply)]), "\uFFFD")
	}
	return attempt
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
