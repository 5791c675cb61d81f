package control

import (
	"iter"
	"net/http"
	"time"

	"github.com/mockmail/mockmail/internal/api"
	"github.com/mockmail/mockmail/internal/fault"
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

func (s *server) faultRoutes() []api.Route {
	const path = api.Sandbox + "/faults"
	return []api.Route{
		api.List(path, "The faults, with their hit counts", api.Listing[*fault.Fault, faultView]{
			Items:   func(c *api.Call) (iter.Seq[*fault.Fault], int) { return api.Backward(c.World.Faults.All()), 0 },
			Filters: []api.Filter[*fault.Fault]{api.Equals("vendor", "The vendor.", func(f *fault.Fault) string { return f.Vendor }, s.vendorNames()...)},
			View:    viewFault,
		}),
		api.Takes[fault.Spec](api.JSON(http.MethodPost, path, http.StatusCreated, "Add a fault", s.addFault)),
		api.Delete(path, "Delete every fault", func(c *api.Call) error {
			c.World.Do(c.World.Faults.Clear)
			return nil
		}),
		api.Delete(path+"/{id}", "Delete one fault", func(c *api.Call) (err error) {
			c.World.Do(func() {
				if !c.World.Faults.Remove(c.Var("id")) {
					err = api.Fail(http.StatusNotFound, "there is no fault %q in this sandbox", c.Var("id"))
				}
			})
			return err
		}),
	}
}

func (s *server) addFault(c *api.Call) (view faultView, err error) {
	body, err := c.Body()
	if err != nil {
		return view, err
	}
	spec, err := s.Sandboxes.Loader.ParseFault(api.BodyName, body)
	if err != nil {
		return view, err
	}
	c.World.Do(func() {
		if f, full := c.World.Faults.Add(spec); full != nil {
			err = api.Fail(http.StatusTooManyRequests, "%v", full)
		} else {
			view = viewFault(f)
		}
	})
	return view, err
}
