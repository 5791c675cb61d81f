package control

import (
	"iter"
	"net/http"
	"time"

	"github.com/mockmail/mockmail/internal/engine/fault"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/simkit/controlapi"
)

type faultView struct {
	ID string `json:"id"`
	fault.Spec
	Hits     int       `json:"hits"`
	Seen     int       `json:"seen" doc:"How many it could have hit."`
	SetAt    time.Time `json:"set_at"`
	Scripted bool      `json:"scripted" doc:"It is the scenario's, so a reset brings it back."`
}

func viewFault(f *fault.Fault) faultView {
	return faultView{f.ID, f.Spec, f.Hits, f.Seen, f.SetAt, f.Scripted}
}

func (s *server) faultRoutes() []controlapi.Route {
	const path = controlapi.Sandbox + "/faults"
	faults := controlapi.Listing[*fault.Fault, faultView]{
		Items: func(tx *sandbox.Tx) (iter.Seq[*fault.Fault], int) {
			return controlapi.Backward(tx.Faults.All()), 0
		},
		Filters: []controlapi.Filter[*fault.Fault]{
			controlapi.Equals("vendor", "The vendor.", func(f *fault.Fault) string { return f.Vendor }).
				Among(s.vendorNames()...),
		},
		View: viewFault,
	}
	return []controlapi.Route{
		controlapi.List(path, "The faults, with their hit counts", faults),
		controlapi.Create(path, "Add a fault", s.addFault).Takes(fault.Spec{}),
		controlapi.Delete(path, "Delete every fault", func(c *controlapi.Call) error {
			c.World.Do(func(tx *sandbox.Tx) { tx.Faults.Clear() })
			return nil
		}),
		controlapi.Delete(path+"/{id}", "Delete one fault", func(c *controlapi.Call) (err error) {
			c.World.Do(func(tx *sandbox.Tx) {
				if !tx.Faults.Remove(c.Var("id")) {
					err = controlapi.Fail(http.StatusNotFound, "there is no fault %q in this sandbox", c.Var("id"))
				}
			})
			return err
		}),
	}
}

func (s *server) addFault(c *controlapi.Call) (view faultView, err error) {
	body, err := c.Body()
	if err != nil {
		return view, err
	}
	spec, err := s.Sandboxes.Loader.ParseFault(controlapi.BodyName, body)
	if err != nil {
		return view, err
	}
	c.World.Do(func(tx *sandbox.Tx) {
		if f, full := tx.Faults.Add(spec); full != nil {
			err = controlapi.Fail(http.StatusTooManyRequests, "%v", full)
		} else {
			view = viewFault(f)
		}
	})
	return view, err
}
