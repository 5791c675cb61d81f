package control

import (
	"iter"
	"net/http"
	"slices"
	"time"

	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/base/suggest"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/engine/snapshot"
	"github.com/mockmail/mockmail/internal/simkit/controlapi"
)

type sandboxView struct {
	ID          string         `json:"id"`
	Label       string         `json:"label,omitempty" doc:"What its maker called it."`
	Credentials map[string]any `json:"credentials" doc:"Those of each vendor's first account."`
	Seed        int64          `json:"seed"`
	Clock       clockView      `json:"clock"`
	Scenarios   []string       `json:"scenarios" doc:"The names of its layers, the lowest first."`
	CreatedAt   time.Time      `json:"created_at" doc:"In real time."`
	Revision    int64          `json:"revision" doc:"Goes up whenever something may have changed."`
	Counts      counts         `json:"counts"`
	Held        bool           `json:"held,omitempty" doc:"It has been restored, and its callbacks are held back."`
	Others      []string       `json:"others,omitempty" doc:"After a snapshot of several sandboxes: the ids of the rest."`
}

type counts struct {
	Messages  int `json:"messages"`
	Requests  int `json:"requests"`
	Callbacks int `json:"callbacks"`
	Findings  int `json:"findings" doc:"Those that are errors."`
	Warnings  int `json:"warnings"`
	Faults    int `json:"faults"`
}

func viewSandbox(box *sandbox.Sandbox) sandboxView { return viewSandboxBy((*sandbox.World).Read, box) }

func viewSandboxBy(look func(*sandbox.World, func(*sandbox.Tx)), box *sandbox.Sandbox) sandboxView {
	w := box.Peek()
	v := sandboxView{
		ID: box.ID, Label: box.Label,
		Credentials: w.Scenario().Credentials(), Scenarios: []string{}, CreatedAt: box.Created.UTC(),
	}
	for _, layer := range w.Scenario().Layers {
		v.Scenarios = append(v.Scenarios, layer.Name)
	}
	look(w, func(tx *sandbox.Tx) {
		v.Seed, v.Clock, v.Revision = tx.Seed(), viewClock(tx), box.Revision()
		v.Held = tx.Restraint() != sandbox.Free
		v.Counts = counts{
			Messages: tx.Messages.Len(), Requests: tx.Journal.Requests.Len(), Callbacks: tx.Callbacks.Log.Len(),
			Findings: tx.Journal.Errors.Len(), Warnings: tx.Journal.Warnings.Len(), Faults: len(tx.Faults.Listed()),
		}
	})
	return v
}

func (s *server) sandboxRoutes() []controlapi.Route {
	name := controlapi.Param{Name: "name", Doc: "A shipped scenario to lay under the body. It can be repeated."}
	keep := controlapi.Param{
		Name: "keep", Type: "integer", Doc: "How many of the lowest layers stay; none if left out.",
	}
	inherit := controlapi.Param{Name: "inherit", Type: "boolean",
		Doc: "true lays the server's scenario under it, less the accounts and credentials."}
	label := controlapi.Param{Name: "label", Doc: "A name for people, such as the test's."}
	skipped := controlapi.Param{Name: "skipped", Type: "boolean",
		Doc: "true says that its test was skipped, so that mockmail run does not judge its expectations."}
	sandboxes := controlapi.Listing[*sandbox.Sandbox, sandboxView]{
		Items: func(*sandbox.Tx) (iter.Seq[*sandbox.Sandbox], int) { return slices.Values(s.Sandboxes.All()), 0 },
		View:  func(box *sandbox.Sandbox) sandboxView { return viewSandboxBy((*sandbox.World).Glance, box) },
		Say:   func(_ *sandbox.Tx, box *sandbox.Sandbox) string { return "the sandbox " + box.ID },
		Filters: []controlapi.Filter[*sandbox.Sandbox]{
			controlapi.Contains("label", "Part of the label.", func(box *sandbox.Sandbox) string { return box.Label }),
		},
	}
	return []controlapi.Route{
		controlapi.List(controlapi.V1+"/sandboxes", "The sandboxes", sandboxes).Named("listSandboxes"),
		controlapi.Create(controlapi.V1+"/sandboxes",
			"Make a sandbox with fresh credentials, from a scenario, a snapshot or nothing", s.create).
			Named("createSandbox").
			Takes("").AlsoTakes(snapshot.MediaType).With(name, inherit, label).With(restoreParams()...),
		controlapi.Get(controlapi.Sandbox, "A sandbox", func(c *controlapi.Call) (sandboxView, error) {
			return viewSandbox(c.Sandbox), nil
		}).Named("getSandbox"),
		controlapi.Delete(controlapi.Sandbox,
			"Delete a sandbox, and cancel all that is pending in it", s.deleteSandbox).
			Named("deleteSandbox").With(skipped),
		controlapi.Post(controlapi.Sandbox+"/reset",
			"Go back to the scenario's start, and cancel all that is pending", reset).Named("resetSandbox").
			With(controlapi.Param{Name: "keep", Choices: []string{KeepWebhooks},
				Doc: "webhooks keeps those that the app or POST /webhooks has registered."}),
		controlapi.Get(controlapi.Sandbox+"/scenario", "The scenario's text", getScenario).Named("getScenario"),
		controlapi.Get(controlapi.Sandbox+"/setup", "The phases and the vendors' settings that are in force", getSetup).
			Named("getSetup"),
		controlapi.File(controlapi.Sandbox+"/scenario.yaml", "application/yaml",
			"The scenario as it is in force, with its seed, its start and the rules added since, as one file",
			func(c *controlapi.Call) ([]byte, error) { return c.World.Export() }).Named("exportScenario"),
		controlapi.Put(controlapi.Sandbox+"/scenario", "Replace the scenario, and keep the state", s.replace).
			Named("setScenario").
			Takes("").With(name, keep),
		controlapi.Post(controlapi.Sandbox+"/samples",
			"Send a vendor a request that works, as a client would, or take the tour", s.sendSample).
			Named("sendSample").Takes(sampleRequest{}),
	}
}

func (s *server) create(c *controlapi.Call) (view sandboxView, err error) {
	label, build := c.Query.Get("label"), s.compose
	if len(label) > limits.LabelBytes {
		return view, controlapi.Fail(http.StatusBadRequest, "a label has at most %d bytes", limits.LabelBytes)
	}
	if bearsSnapshot(c.Request) {
		build = s.restore
	}
	boxes, err := build(c, label)
	if err != nil {
		return view, err
	}
	view = viewSandbox(boxes[0])
	for _, other := range boxes[1:] {
		view.Others = append(view.Others, other.ID)
	}
	c.Writer.Header().Set("Location", s.locationOf(c.Request, view.ID))
	return view, nil
}

// compose makes one sandbox, from a scenario.
func (s *server) compose(c *controlapi.Call, label string) (_ []*sandbox.Sandbox, err error) {
	for _, p := range restoreParams() {
		if c.Query.Has(p.Name) {
			return nil, controlapi.Fail(http.StatusBadRequest,
				"%s is for a snapshot, which is sent with Content-Type: %s", p.Name, snapshot.MediaType)
		}
	}
	order := sandbox.Order{Label: label}
	if order.Inherit, err = c.Bool("inherit", s.AllSandboxes); err != nil {
		return nil, err
	}
	if order.Layers, err = s.layers(c); err != nil {
		return nil, err
	}
	box, err := s.Sandboxes.Create(order)
	return []*sandbox.Sandbox{box}, err
}

func (s *server) replace(c *controlapi.Call) (sandboxView, error) {
	layers, err := s.layers(c)
	if err != nil {
		return sandboxView{}, err
	}
	keep, err := c.Int("keep", 0)
	if old := c.World.Scenario().Layers; err == nil {
		err = c.Sandbox.Replace(slices.Concat(old[:min(keep, len(old))], layers))
	}
	return viewSandbox(c.Sandbox), err
}

func (s *server) deleteSandbox(c *controlapi.Call) error {
	if c.Sandbox == s.Sandboxes.Default {
		return controlapi.Fail(http.StatusConflict, "the default sandbox always exists; reset it instead")
	}
	skipped, err := c.Bool("skipped", false)
	if err != nil {
		return err
	} else if skipped {
		c.Sandbox.Excuse()
	}
	c.Sandbox.Delete()
	return nil
}

// KeepWebhooks is the one thing that a reset can be asked to keep.
const KeepWebhooks = "webhooks"

func reset(c *controlapi.Call) (sandboxView, error) {
	for _, kept := range c.Query["keep"] {
		if kept != KeepWebhooks {
			return sandboxView{}, controlapi.Fail(http.StatusBadRequest, "keep: %s",
				suggest.Unknown("value", kept, []string{KeepWebhooks}))
		}
	}
	err := c.Sandbox.Reset(c.Query.Has("keep"))
	return viewSandbox(c.Sandbox), err
}
