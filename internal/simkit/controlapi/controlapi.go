// Package controlapi is what routes of the control API are made of. The control front
// and the simulators both declare routes with it, and the OpenAPI document is
// written from those declarations.
package controlapi

import (
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"reflect"
	"strconv"

	"github.com/gorilla/mux"

	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/base/wire"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/engine/scenario"
)

// Paths that routes are declared under.
const (
	Root    = "/_mockmail"
	V1      = Root + "/v1"
	Sandbox = V1 + "/sandboxes/{sandbox}"
)

// Route is one endpoint of the control API.
type Route struct {
	Method  string
	Path    string // a gorilla/mux template; {sandbox} is looked up before Handle
	Summary string
	Params  []Param      // of the query; any other is refused
	Body    reflect.Type // of the request; string stands for a scenario
	Status  int
	Reply   reflect.Type // of a JSON reply
	Media   string       // of any other
	Public  bool         // it needs no token
	Handle  func(*Call) error
}

// Param is a query parameter.
type Param struct{ Name, Doc string }

// With adds query parameters to r.
func (r Route) With(params ...Param) Route {
	r.Params = append(r.Params, params...)
	return r
}

// Open lets anybody call r.
func (r Route) Open() Route {
	r.Public = true
	return r
}

// Takes declares the type of r's request body.
func Takes[T any](r Route) Route {
	r.Body = reflect.TypeFor[T]()
	return r
}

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
	_, _ = c.Writer.Write(body) // a client that has gone needs no reply
}

// JSON declares a route that answers with what handle returns.
func JSON[T any](method, path string, status int, summary string, handle func(*Call) (T, error)) Route {
	return Route{Method: method, Path: path, Summary: summary, Status: status, Reply: reflect.TypeFor[T](), Handle: func(c *Call) error {
		reply, err := handle(c)
		if err == nil {
			c.Send(status, "application/json", append(wire.JSON(reply), '\n'))
		}
		return err
	}}
}

// Get is JSON for the commonest case.
func Get[T any](path, summary string, handle func(*Call) (T, error)) Route {
	return JSON(http.MethodGet, path, http.StatusOK, summary, handle)
}

// Delete declares a route that answers 204.
func Delete(path, summary string, handle func(*Call) error) Route {
	return Route{Method: http.MethodDelete, Path: path, Summary: summary, Status: http.StatusNoContent, Handle: func(c *Call) error {
		err := handle(c)
		if err == nil {
			c.Writer.WriteHeader(http.StatusNoContent)
		}
		return err
	}}
}

// File declares a GET route that answers with bytes of one media type.
func File(path, media, summary string, handle func(*Call) ([]byte, error)) Route {
	return Route{Method: http.MethodGet, Path: path, Summary: summary, Status: http.StatusOK, Media: media, Handle: func(c *Call) error {
		body, err := handle(c)
		if err == nil {
			c.Send(http.StatusOK, media, body)
		}
		return err
	}}
}

// ProblemType is the media type of a Problem.
const ProblemType = "application/problem+json"

// Problem is an error as RFC 9457 writes it.
type Problem struct {
	Type   string `json:"type"`
	Title  string `json:"title"`
	Status int    `json:"status"`
	Detail string `json:"detail"`

	Line    int             `json:"line,omitempty" doc:"Of the first mistake in the body."`
	Column  int             `json:"column,omitempty"`
	Errors  scenario.Errors `json:"errors,omitempty" doc:"Every mistake in the body."`
	Total   *int            `json:"total,omitempty" doc:"How many items matched when a wait ran out."`
	Nearest []Miss          `json:"nearest,omitempty" doc:"The items that came closest to matching."`
}

func (p *Problem) Error() string { return p.Detail }

// JSON is the problem as a reply's body.
func (p *Problem) JSON() []byte { return append(wire.JSON(p), '\n') }

// Fail returns a Problem.
func Fail(status int, format string, args ...any) *Problem {
	return &Problem{Type: "about:blank", Title: http.StatusText(status), Status: status, Detail: fmt.Sprintf(format, args...)}
}

// AsProblem gives the engine's errors their status.
func AsProblem(err error) *Problem {
	var problem *Problem
	var mistakes scenario.Errors
	switch {
	case errors.As(err, &problem):
		return problem
	case errors.As(err, &mistakes):
		problem = Fail(http.StatusBadRequest, "%v", err)
		problem.Line, problem.Column, problem.Errors = mistakes[0].Line, mistakes[0].Column, mistakes
		return problem
	case errors.Is(err, sandbox.ErrTooLate):
		return Fail(http.StatusBadRequest, "%v", err)
	case errors.Is(err, sandbox.ErrDeleted):
		return Fail(http.StatusNotFound, "%v", err)
	case errors.Is(err, sandbox.ErrTaken), errors.Is(err, sandbox.ErrBackwards), errors.Is(err, sandbox.ErrEnded):
		return Fail(http.StatusConflict, "%v", err)
	case errors.Is(err, sandbox.ErrFull):
		return Fail(http.StatusTooManyRequests, "%v", err)
	}
	return Fail(http.StatusInternalServerError, "%v", err)
}

// Write answers with the problem.
func (p *Problem) Write(w http.ResponseWriter) {
	(&Call{Writer: w}).Send(p.Status, ProblemType, p.JSON())
}
