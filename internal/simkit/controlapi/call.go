package controlapi

import (
	"net/http"
	"net/url"
	"strconv"

	"github.com/gorilla/mux"

	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/engine/scenario"
)

// Call is one request to a Route.
type Call struct {
	Writer  http.ResponseWriter
	Request *http.Request
	Query   url.Values
	Sandbox *sandbox.Sandbox // for a path with {sandbox}
	World   *sandbox.World
	Waiters chan struct{} // a place for each request that may block at once
}

// Var is a variable of the path, unescaped.
func (c *Call) Var(name string) string {
	value, _ := url.PathUnescape(mux.Vars(c.Request)[name]) // net/http has refused bad escapes already
	return value
}

// Int reads a query parameter that counts something.
func (c *Call) Int(name string, otherwise int) (int, error) {
	if !c.Query.Has(name) {
		return otherwise, nil
	}
	n, err := strconv.Atoi(c.Query.Get(name))
	if err != nil || n < 0 {
		return 0, Fail(http.StatusBadRequest, "%s must be a whole number from 0, not %q", name, c.Query.Get(name))
	}
	return n, nil
}

// Bool reads a query parameter that is true or false.
func (c *Call) Bool(name string, otherwise bool) (bool, error) {
	if !c.Query.Has(name) {
		return otherwise, nil
	}
	b, err := strconv.ParseBool(c.Query.Get(name))
	if err != nil {
		return false, Fail(http.StatusBadRequest, "%s must be true or false, not %q", name, c.Query.Get(name))
	}
	return b, nil
}

// Body reads the request's body, which can be as large as a scenario.
func (c *Call) Body() ([]byte, error) {
	body, err := limits.ReadBody(c.Writer, c.Request, limits.ScenarioBytes)
	if limits.IsTooLarge(err) {
		return nil, Fail(http.StatusRequestEntityTooLarge, "%v", err)
	} else if err != nil {
		return nil, Fail(http.StatusBadRequest, "%v", err)
	}
	return body, nil
}

// BodyName is what errors call a request's body.
const BodyName = "body"

// Decode reads a JSON or YAML body into a pointer, strictly.
func (c *Call) Decode(into any) error {
	body, err := c.Body()
	if err != nil {
		return err
	}
	return scenario.Decode(BodyName, body, into)
}

// Send writes a reply.
func (c *Call) Send(status int, media string, body []byte) {
	c.Writer.Header().Set("Content-Type", media)
	c.Writer.Header().Set("Content-Length", strconv.Itoa(len(body)))
	c.Writer.WriteHeader(status)
	// a client that has gone needs no reply
	_, _ = limits.Reply{To: c.Writer, Patience: limits.IdleConnection}.Write(body)
}
