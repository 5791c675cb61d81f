package mockmailtest

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"mime"
	"net/http"

	"github.com/mockmail/mockmail/internal/front/control"
)

// api calls the control API. A reply that mockmail would not give is an error,
// since it would otherwise be read as an empty value that a test may accept.
type api struct{ client *control.Client }

// json decodes a reply that is a JSON object. If into is nil, the reply is only checked.
func (a api) json(method, path string, body []byte, into any) error {
	reply, err := a.client.Bytes(context.Background(), method, path, body)
	if err != nil {
		return err
	}
	var fields map[string]json.RawMessage
	if json.Unmarshal(reply, &fields) != nil || len(fields) == 0 || into != nil && json.Unmarshal(reply, into) != nil {
		return strangeReply(method, path, reply)
	}
	return nil
}

// bytes returns a file, or the empty reply to a DELETE.
func (a api) bytes(method, path string) ([]byte, error) {
	resp, err := a.client.Stream(context.Background(), method, path, "", http.NoBody)
	if err != nil {
		return nil, err
	}
	defer resp.Body.Close()
	reply, err := io.ReadAll(resp.Body)
	if err != nil {
		return nil, fmt.Errorf("%s %s: %w", method, path, err)
	}
	// No file comes with these types, not even an attachment that is HTML or JSON.
	media, _, _ := mime.ParseMediaType(resp.Header.Get("Content-Type"))
	if media == "text/html" || media == "application/json" || method == http.MethodDelete && len(reply) > 0 {
		return nil, strangeReply(method, path, reply)
	}
	return reply, nil
}

func strangeReply(method, path string, reply []byte) error {
	return fmt.Errorf("%s %s was not answered as mockmail does: %.200q", method, path, reply)
}
