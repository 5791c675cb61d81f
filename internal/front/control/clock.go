package control

import (
	"encoding/json"
	"time"

	"github.com/mockmail/mockmail/internal/base/schema"
	"github.com/mockmail/mockmail/internal/engine/clock"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/engine/scenario"
	"github.com/mockmail/mockmail/internal/simkit/controlapi"
)

type clockView struct {
	Now    time.Time  `json:"now"`
	Frozen bool       `json:"frozen"`
	Speed  float64    `json:"speed"`
	Next   *time.Time `json:"next,omitempty" doc:"When the next step, retry or job is due, or a phase or window starts or ends."`
	Phase  *phaseView `json:"phase,omitempty" doc:"The scenario's current one, if there is one."`

	Pending int `json:"pending,omitempty" doc:"After a move: the callbacks that were due, and could not be waited for."`
}

type phaseView struct {
	Name  string         `json:"name"`
	Began time.Time      `json:"began"`
	Ends  time.Time      `json:"ends,omitzero" doc:"Left out for a last phase that never ends."`
	Left  clock.Duration `json:"left,omitempty" doc:"How long it has still to run, if it ends."`
}

func viewClock(tx *sandbox.Tx) clockView {
	v := clockView{Now: tx.Clock.Now(), Frozen: tx.Clock.Frozen(), Speed: tx.Clock.Speed()}
	if next, ok := tx.Next(); ok {
		v.Next = &next
	}
	if p := tx.Stage.Phases.At(v.Now); p != nil {
		v.Phase = &phaseView{
			Name: p.Name, Began: p.From, Ends: p.Until, Left: clock.Duration(max(0, p.Until.Sub(v.Now))),
		}
	}
	return v
}

type clockChange struct {
	Now     *clock.Instant  `json:"now" doc:"A later time is reached as by an advance. An earlier one needs a sandbox without messages."`
	Frozen  *bool           `json:"frozen"`
	Speed   *float64        `json:"speed" min:"0.001" max:"1000000" doc:"It thaws the clock, unless frozen is given too."`
	Next    string          `json:"next" doc:"Ignored, so that what GET gives can be PUT."`
	Phase   json.RawMessage `json:"phase" doc:"Ignored too."`
	Pending int             `json:"pending" doc:"Ignored too."`
}

type advance struct {
	By     *clock.Duration `json:"by" doc:"A duration such as 90s, 2h or 30d."`
	ToNext bool            `json:"to_next" doc:"As far as the next step, retry or job, or the edge of a phase or window."`
}

func (a *advance) Check() error {
	if (a.By != nil) == a.ToNext {
		return schema.Blame("", `give either by, as in {"by":"2h"}, or to_next`)
	}
	return nil
}

// clockAfter decodes a request, acts on it and answers with the clock.
func clockAfter[T any](act func(*sandbox.World, T) (pending int, err error)) func(*controlapi.Call) (clockView, error) {
	return func(c *controlapi.Call) (clockView, error) {
		var request T
		if err := c.Decode(&request); err != nil {
			return clockView{}, err
		}
		pending, err := act(c.World, request)
		if err != nil {
			return clockView{}, err
		}
		v, err := getClock(c)
		v.Pending = pending
		return v, err
	}
}

func getClock(c *controlapi.Call) (clockView, error) {
	return read(c, func(tx *sandbox.Tx) (clockView, error) { return viewClock(tx), nil })
}

func clockRoutes() []controlapi.Route {
	const path = controlapi.Sandbox + "/clock"
	return []controlapi.Route{
		controlapi.Get(path, "The clock", getClock).Named("getClock"),
		controlapi.Put(path, "Freeze, thaw, speed up or set the clock",
			clockAfter(func(w *sandbox.World, change clockChange) (int, error) {
				return w.SetClock(scenario.Clock{Start: change.Now, Frozen: change.Frozen, Speed: change.Speed})
			})).Named("setClock").Takes(clockChange{}),
		controlapi.Post(path+"/advance",
			"Move the clock on, and return when all that was due has happened and its callbacks have been attempted",
			clockAfter(func(w *sandbox.World, a advance) (int, error) {
				if a.ToNext {
					return w.AdvanceToNext()
				}
				return w.Advance(a.By.Std())
			})).Named("advanceClock").Takes(advance{}),
	}
}
