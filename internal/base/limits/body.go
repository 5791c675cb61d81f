package limits

import (
	"errors"
	"fmt"
	"io"
	"net/http"
	"time"

	"github.com/mockmail/mockmail/internal/base/budget"
)

type tooLarge int

func (limit tooLarge) Error() string { return "the request body is over " + Size(int(limit)) }

// StatusOf is the HTTP status for an error of Body.Read.
func StatusOf(err error) int {
	switch {
	case errors.As(err, new(tooLarge)), errors.Is(err, budget.ErrTooLarge):
		return http.StatusRequestEntityTooLarge
	case errors.Is(err, budget.ErrBusy):
		return http.StatusServiceUnavailable
	}
	return http.StatusBadRequest
}

// Body is the terms on which a request's body is read.
type Body struct {
	Most   int // bytes
	Factor int // how many times its size it takes to handle
	Turn   *budget.Turn
}

// Read reads the body once it is the request's turn. One that is declared to be too large is refused unread.
func (b Body) Read(w http.ResponseWriter, r *http.Request) (body []byte, err error) {
	if r.ContentLength == 0 {
		return nil, nil
	} else if r.ContentLength > int64(b.Most) {
		return nil, tooLarge(b.Most)
	}
	if err := b.Turn.Need(r.Context(), int(r.ContentLength)*b.Factor); err != nil {
		return nil, err
	}
	from := io.Reader(r.Body)
	if r.ContentLength < 0 || b.Turn.Taken() {
		from = &upload{Body: b, w: w, r: r, began: time.Now()}
	}
	if r.ContentLength > 0 && (r.ContentLength <= MiB || b.Turn.Taken()) { // a larger claim has to be earned by sending
		body = make([]byte, r.ContentLength)
		_, err = io.ReadFull(from, body)
	} else {
		body, err = io.ReadAll(http.MaxBytesReader(w, io.NopCloser(from), int64(b.Most)))
	}
	switch {
	case err == nil:
		return body, nil
	case errors.As(err, new(*http.MaxBytesError)):
		return nil, tooLarge(b.Most)
	case StatusOf(err) == http.StatusBadRequest:
		return nil, fmt.Errorf("the request body broke off: %w", err)
	}
	return nil, err
}

// upload is a body that has a turn, or may come to need one.
type upload struct {
	Body
	w     http.ResponseWriter
	r     *http.Request
	began time.Time
	size  int
}

func (u *upload) Read(p []byte) (int, error) {
	if u.r.ContentLength < 0 {
		if err := u.Turn.NeedAtLeast(u.r.Context(), u.size*u.Factor); err != nil {
			return 0, err
		}
	}
	if u.Turn.Taken() { // net/http lifts the deadline at the body's end
		patience := min(budget.Stall, LongestWait-time.Since(u.began))
		_ = http.NewResponseController(u.w).SetReadDeadline(time.Now().Add(patience))
	}
	n, err := u.r.Body.Read(p)
	u.size += n
	return n, err
}
