package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"strings"

	"github.com/mockmail/mockmail/internal/engine/snapshot"
	"github.com/mockmail/mockmail/internal/simkit/controlapi"
)

// stream is call for a snapshot, which may be too large to hold in memory. The caller closes the reply's body.
func (c connection) stream(method, path string, upload io.Reader) (*http.Response, error) {
	if err := c.answers(); err != nil {
		return nil, err
	}
	request, err := http.NewRequestWithContext(c.cmd.Context(), method,
		strings.TrimRight(c.server.base(c.cmd), "/")+c.root+path, upload)
	if err != nil {
		return nil, err
	}
	if upload != nil {
		request.Header.Set("Content-Type", snapshot.MediaType)
	}
	if sized, is := upload.(*io.SectionReader); is { // so that the server can refuse it before it is sent
		request.ContentLength = sized.Size()
	}
	if c.server.token != "" {
		request.Header.Set("Authorization", "Bearer "+c.server.token)
	}
	direct := http.Client{Transport: &http.Transport{DisableKeepAlives: true}}
	reply, err := direct.Do(request)
	if err != nil || reply.StatusCode/100 == 2 {
		return reply, c.explain(err)
	}
	defer reply.Body.Close()
	if problem := new(controlapi.Problem); json.NewDecoder(reply.Body).Decode(problem) == nil && problem.Detail != "" {
		return nil, c.explain(problem)
	}
	return nil, fmt.Errorf("%s %s: %s", method, request.URL.Redacted(), reply.Status)
}
