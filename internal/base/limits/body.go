package limits

import (
	"errors"
	"fmt"
	"io"
	"net/http"
)

type tooLarge int

func (limit tooLarge) Error() string { return "the request body is over " + Size(int(limit)) }

// IsTooLarge reports whether ReadBody refused a body for its size.
func IsTooLarge(err error) bool { return errors.As(err, new(tooLarge)) }

// ReadBody reads a request's body. One that is declared to be over the limit
// is refused unread.
func ReadBody(w http.ResponseWriter, r *http.Request, limit int) (body []byte, err error) {
	switch {
	case r.ContentLength == 0:
	case r.ContentLength > int64(limit):
		return nil, tooLarge(limit)
	case r.ContentLength > 0 && r.ContentLength <= MiB: // a larger claim has to be earned by sending
		body = make([]byte, r.ContentLength)
		_, err = io.ReadFull(r.Body, body)
	default:
		body, err = io.ReadAll(http.MaxBytesReader(w, r.Body, int64(limit)))
	}
	if errors.As(err, new(*http.MaxBytesError)) {
		return nil, tooLarge(limit)
	} else if err != nil {
		return nil, fmt.Errorf("the request body broke off: %w", err)
	}
	return body, nil
}
