package control

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"strings"

	"github.com/mockmail/mockmail/internal/simkit/controlapi"
)

// Client calls the control API of one server, never through a proxy.
type Client struct {
	base, token string
	http        http.Client
}

// NewClient returns a client for the server at a base URL. The token may be empty.
func NewClient(base, token string) *Client {
	return &Client{strings.TrimRight(base, "/"), token, http.Client{Transport: &http.Transport{}}}
}

// Close drops the idle connections.
func (c *Client) Close() { c.http.CloseIdleConnections() }

// Bytes makes a request and returns the body of a 2xx reply.
// Any other is a *controlapi.Problem, if it can be read as one.
func (c *Client) Bytes(ctx context.Context, method, path string, body []byte) ([]byte, error) {
	resp, err := c.Stream(ctx, method, path, "", bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	defer resp.Body.Close()
	return io.ReadAll(resp.Body)
}

// Stream is Bytes for bodies that may be too large to hold. The caller closes that of the reply.
func (c *Client) Stream(ctx context.Context, method, path, media string, body io.Reader) (*http.Response, error) {
	req, err := http.NewRequestWithContext(ctx, method, c.base+path, body)
	if err != nil {
		return nil, err
	}
	if media != "" {
		req.Header.Set("Content-Type", media)
	}
	if sized, is := body.(*io.SectionReader); is { // so that the server can refuse it before it is sent
		req.ContentLength = sized.Size()
	}
	if c.token != "" {
		req.Header.Set("Authorization", "Bearer "+c.token)
	}
	resp, err := c.http.Do(req)
	if err != nil || resp.StatusCode/100 == 2 {
		return resp, err
	}
	defer resp.Body.Close()
	if problem := new(controlapi.Problem); json.NewDecoder(resp.Body).Decode(problem) == nil && problem.Detail != "" {
		return nil, problem
	}
	return nil, fmt.Errorf("%s %s: %s", method, req.URL.Redacted(), resp.Status)
}

// JSON is Bytes with the reply decoded into a pointer, unless that is nil.
func (c *Client) JSON(ctx context.Context, method, path string, body []byte, into any) error {
	reply, err := c.Bytes(ctx, method, path, body)
	if err != nil || into == nil {
		return err
	}
	if err := json.Unmarshal(reply, into); err != nil {
		return fmt.Errorf("%s is not mockmail: %w", c.base, err)
	}
	return nil
}
