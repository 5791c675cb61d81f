package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"sync"

	"github.com/spf13/cobra"

	"github.com/mockmail/mockmail/internal/engine/snapshot"
	"github.com/mockmail/mockmail/internal/front/control"
	"github.com/mockmail/mockmail/internal/front/logline"
	"github.com/mockmail/mockmail/internal/simkit/controlapi"
)

// connection is a command's way to the control API. Its paths start at one sandbox, or at the list of them.
type connection struct {
	cmd     *cobra.Command
	server  remote
	client  *control.Client
	address string                 // for people, so without a password
	root    func() (string, error) // where its paths start
	answers func() error           // asks for the server's health, once
}

const sandboxesPath = controlapi.V1 + "/sandboxes"

func connect(cmd *cobra.Command, server remote) (connection, error) {
	base := server.base(cmd)
	u, err := url.Parse(base)
	if err != nil || u.Host == "" || u.Scheme != "http" && u.Scheme != "https" {
		return connection{}, fmt.Errorf("%q is not a server's URL, such as http://127.0.0.1:8780", base)
	}
	top := connection{cmd: cmd, server: server, client: control.NewClient(base, server.token), address: u.Redacted()}
	top.root = rootAt("")
	c := top
	c.root, c.answers = rootAt(sandboxesPath), sync.OnceValue(func() error {
		_, err := top.get(controlapi.Root + "/health")
		return err
	})
	return c, nil
}

func rootAt(path string) func() (string, error) {
	return func() (string, error) { return path, nil }
}

// in returns the connection to the sandbox with that id or label. It is looked up at the first request,
// so that a mistake in the command line is reported without a server.
func (c connection) in(name string) connection {
	server := c
	c.root = sync.OnceValues(func() (string, error) {
		id, err := server.sandboxID(name)
		return sandboxesPath + segment(id), err
	})
	return c
}

// segment is an id as the next part of a path.
func segment(id string) string { return "/" + url.PathEscape(id) }

func withQuery(path string, query url.Values) string {
	if len(query) == 0 {
		return path
	}
	return path + "?" + query.Encode()
}

// get returns the body of the reply, which must come within remoteTimeout.
func (c connection) get(path string) ([]byte, error) {
	root, err := c.root()
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(c.cmd.Context(), remoteTimeout)
	defer cancel()
	reply, err := c.client.Bytes(ctx, http.MethodGet, root+path, nil)
	return reply, c.explain(err)
}

// call returns the body of the reply, however long that takes: an advance waits for receivers, and a list for items.
// The server's health comes first, so that an address where nothing answers still fails soon.
func (c connection) call(method, path string, body []byte) ([]byte, error) {
	root, err := c.checkedRoot()
	if err != nil {
		return nil, err
	}
	reply, err := c.client.Bytes(c.cmd.Context(), method, root+path, body)
	return reply, c.explain(err)
}

// stream is call for a snapshot, which may be too large to hold in memory. The caller closes the reply's body.
func (c connection) stream(method, path string, upload io.Reader) (*http.Response, error) {
	root, err := c.checkedRoot()
	if err != nil {
		return nil, err
	}
	reply, err := c.client.Stream(c.cmd.Context(), method, root+path, snapshot.MediaType, upload)
	return reply, c.explain(err)
}

func (c connection) checkedRoot() (string, error) {
	if err := c.answers(); err != nil {
		return "", err
	}
	return c.root()
}

func (c connection) explain(err error) error {
	var problem *controlapi.Problem
	var failed *url.Error
	switch {
	case errors.As(err, &problem):
		if problem.Status == http.StatusUnauthorized {
			return fmt.Errorf("the server at %s needs its token; give it with --token or MOCKMAIL_TOKEN", c.address)
		}
		return refusal{problem}
	case errors.As(err, &failed):
		return fmt.Errorf("no server answers at %s (%w); start one with \"mockmail serve\", or name another with --url",
			c.address, failed.Err)
	}
	return err
}

// refusal is a problem that is safe to print, though its detail can quote what users have written.
type refusal struct{ problem *controlapi.Problem }

func (r refusal) Error() string { return logline.Printable(r.problem.Detail) }
func (r refusal) Unwrap() error { return r.problem }
