package controlapi

import (
	"bufio"
	"io"
	"net/http"
	"net/url"
	"strconv"

	"github.com/gorilla/mux"

	"github.com/mockmail/mockmail/internal/base/budget"
	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/base/wire"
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
	Turn    budget.Turn   // the request's part of the server's memory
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

// yamlFactor is how many times its size a document takes while it is read.
const yamlFactor = 80

// Body reads the request's body, which can be as large as a scenario.
func (c *Call) Body() ([]byte, error) {
	terms := limits.Body{Most: limits.ScenarioBytes, Factor: yamlFactor, Turn: &c.Turn}
	body, err := terms.Read(c.Writer, c.Request)
	if err != nil {
		return nil, Fail(limits.StatusOf(err), "%v", err)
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
	_, _ = limits.ReplyTo(c.Writer, &c.Turn).Write(body) // a client that has gone needs no reply
}

// Bulky is a reply that can be too large to encode at once.
type Bulky interface {
	// Large reports that it is.
	Large() bool
	// WriteJSON writes what encoding/json would, in pieces.
	WriteJSON(w io.Writer)
}

func (c *Call) sendJSON(status int, reply any) {
	bulky, is := reply.(Bulky)
	if !is || !bulky.Large() {
		c.Send(status, "application/json", append(wire.JSON(reply), '\n'))
		return
	}
	c.Writer.Header().Set("Content-Type", "application/json")
	c.Writer.WriteHeader(status)
	w := bufio.NewWriterSize(limits.ReplyTo(c.Writer, &c.Turn), 64*limits.KiB)
	bulky.WriteJSON(w)
	_ = w.WriteByte('\n')
	_ = w.Flush() // a client that has gone needs no reply
}
