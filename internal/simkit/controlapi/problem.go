package controlapi

import (
	"errors"
	"fmt"
	"net/http"

	"github.com/mockmail/mockmail/internal/base/budget"
	"github.com/mockmail/mockmail/internal/base/wire"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/engine/scenario"
	"github.com/mockmail/mockmail/internal/engine/snapshot"
)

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

	Explanation string `json:"explanation,omitempty" doc:"Why a wait ran out, in some lines for people."`
}

func (p *Problem) Error() string { return p.Detail }

// JSON is the problem as a reply's body.
func (p *Problem) JSON() []byte { return append(wire.JSON(p), '\n') }

// Fail returns a Problem.
func Fail(status int, format string, args ...any) *Problem {
	return &Problem{
		Type: "about:blank", Title: http.StatusText(status), Status: status, Detail: fmt.Sprintf(format, args...),
	}
}

// AsProblem gives the engine's errors their status.
func AsProblem(err error) *Problem {
	var problem *Problem
	var mistakes scenario.Errors
	switch {
	case errors.As(err, &problem):
		return problem
	case errors.Is(err, snapshot.ErrDamaged), errors.Is(err, snapshot.ErrNewer):
		return Fail(http.StatusBadRequest, "%v", err)
	case errors.Is(err, snapshot.ErrTooLarge):
		return Fail(http.StatusRequestEntityTooLarge, "%v", err)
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
	case errors.Is(err, sandbox.ErrNoRoom), errors.Is(err, budget.ErrTooLarge):
		return Fail(http.StatusInsufficientStorage, "%v", err)
	case errors.Is(err, budget.ErrBusy):
		return Fail(http.StatusServiceUnavailable, "%v", err)
	case errors.Is(err, sandbox.ErrFull):
		return Fail(http.StatusTooManyRequests, "%v", err)
	}
	return Fail(http.StatusInternalServerError, "%v", err)
}

// Write answers with the problem.
func (p *Problem) Write(w http.ResponseWriter) {
	(&Call{Writer: w}).Send(p.Status, ProblemType, p.JSON())
}
