// Package controlapi is what routes of the control API are made of. The control front
// and the simulators both declare routes with it, and the OpenAPI document is
// written from those declarations.
package controlapi

import (
	"net/http"
	"reflect"
)

// Paths that routes are declared under.
const (
	Root    = "/_mockmail"
	V1      = Root + "/v1"
	Sandbox = V1 + "/sandboxes/{sandbox}"
)

// Route is one endpoint of the control API.
type Route struct {
	ID      string // its operationId, after which generated clients name their methods
	Method  string
	Path    string // a gorilla/mux template; {sandbox} is looked up before Handle
	Summary string
	Params  []Param      // of the query; any other is refused
	Body    reflect.Type // of the request; string stands for a scenario
	Upload  string       // the media type of a request body that is bytes
	Status  int
	Reply   reflect.Type // of a JSON reply
	Media   string       // of any other
	Public  bool         // it needs no token
	Handle  func(*Call) error
	Counter *Counter // of a list
}

// Param is a query parameter.
type Param struct {
	Name, Doc string
	Type      string   // as JSON Schema has it; string if empty
	Choices   []string // the only values that it takes, if there are such
}

// Named gives r its ID.
func (r Route) Named(id string) Route {
	r.ID = id
	return r
}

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

// Takes declares that r's request body has the type of example.
func (r Route) Takes(example any) Route {
	r.Body = reflect.TypeOf(example)
	return r
}

// AlsoTakes declares that r's request body can be bytes of a media type.
func (r Route) AlsoTakes(media string) Route {
	r.Upload = media
	return r
}

// JSON declares a route that answers with what handle returns.
func JSON[T any](method, path string, status int, summary string, handle func(*Call) (T, error)) Route {
	r := Route{Method: method, Path: path, Summary: summary, Status: status, Reply: reflect.TypeFor[T]()}
	r.Handle = func(c *Call) error {
		reply, err := handle(c)
		if err == nil {
			c.sendJSON(status, reply)
		}
		return err
	}
	return r
}

// Get is JSON for a GET.
func Get[T any](path, summary string, handle func(*Call) (T, error)) Route {
	return JSON(http.MethodGet, path, http.StatusOK, summary, handle)
}

// Put is JSON for a PUT.
func Put[T any](path, summary string, handle func(*Call) (T, error)) Route {
	return JSON(http.MethodPut, path, http.StatusOK, summary, handle)
}

// Post is JSON for a POST that acts.
func Post[T any](path, summary string, handle func(*Call) (T, error)) Route {
	return JSON(http.MethodPost, path, http.StatusOK, summary, handle)
}

// Create is JSON for a POST that makes something, and so answers 201.
func Create[T any](path, summary string, handle func(*Call) (T, error)) Route {
	return JSON(http.MethodPost, path, http.StatusCreated, summary, handle)
}

// Delete declares a route that answers 204.
func Delete(path, summary string, handle func(*Call) error) Route {
	r := Route{Method: http.MethodDelete, Path: path, Summary: summary, Status: http.StatusNoContent}
	r.Handle = func(c *Call) error {
		err := handle(c)
		if err == nil {
			c.Writer.WriteHeader(http.StatusNoContent)
		}
		return err
	}
	return r
}

// File declares a GET route that answers with bytes of one media type.
func File(path, media, summary string, handle func(*Call) ([]byte, error)) Route {
	r := Route{Method: http.MethodGet, Path: path, Summary: summary, Status: http.StatusOK, Media: media}
	r.Handle = func(c *Call) error {
		body, err := handle(c)
		if err == nil {
			c.Send(http.StatusOK, media, body)
		}
		return err
	}
	return r
}
