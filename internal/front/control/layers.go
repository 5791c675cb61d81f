package control

import (
	"bytes"
	"cmp"
	"encoding/json"
	"net/http"
	"strings"

	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/engine/scenario"
	"github.com/mockmail/mockmail/internal/engine/snapshot"
	"github.com/mockmail/mockmail/internal/simkit/controlapi"
)

// Layer is one scenario file.
type Layer struct {
	Name   string `json:"name"`
	Source string `json:"source"`
}

// Layers is a sandbox's scenario. As a request's body, it puts several files in force at once.
type Layers struct {
	Layers []Layer `json:"layers" doc:"The lowest first. The built-in default is under them all."`

	Inherited int `json:"inherited,omitempty" doc:"How many of the lowest are the server's, and stay. Ignored in a request."`
}

// ViewLayers is files as the API carries them.
func ViewLayers(layers []*scenario.Layer) Layers {
	v := Layers{Layers: []Layer{}}
	for _, layer := range layers {
		v.Layers = append(v.Layers, Layer{layer.Name, layer.Source})
	}
	return v
}

func getScenario(c *controlapi.Call) (Layers, error) {
	v := ViewLayers(c.World.Scenario().Layers)
	v.Inherited = c.Sandbox.Inherited()
	return v, nil
}

// setup is what the layers add up to, beside the rules and expectations, which have lists of their own.
type setup struct {
	Phases  []plannedPhase `json:"phases" doc:"In their order."`
	Vendors map[string]any `json:"vendors" doc:"Each vendor's section of the scenario, with its defaults."`
}

type plannedPhase struct {
	Name string `json:"name"`
	Period
}

func getSetup(c *controlapi.Call) (setup, error) {
	return read(c, func(tx *sandbox.Tx) (setup, error) {
		v := setup{Phases: []plannedPhase{}, Vendors: map[string]any{}}
		for _, p := range tx.Stage.Phases {
			v.Phases = append(v.Phases, plannedPhase{p.Name, Period{p.StandingAt(tx.Clock.Now()), p.From, p.Until}})
		}
		for vendor, section := range tx.Scenario().Sections {
			v.Vendors[vendor] = section
		}
		return v, nil
	})
}

// filesIn reads a body that is nothing, one scenario, or Layers.
func filesIn(body []byte) []Layer {
	if strings.TrimSpace(string(body)) == "" {
		return nil
	}
	var several Layers
	decoder := json.NewDecoder(bytes.NewReader(body))
	decoder.DisallowUnknownFields()
	if decoder.Decode(&several) == nil && several.Layers != nil && !decoder.More() {
		return several.Layers
	}
	return []Layer{{Source: string(body)}}
}

// layers reads the shipped scenarios that the call names, and then its body.
func (s *server) layers(c *controlapi.Call) (layers []*scenario.Layer, err error) {
	for _, name := range c.Query["name"] {
		layer, err := s.Sandboxes.Loader.Shipped(name)
		if err != nil {
			return nil, controlapi.Fail(http.StatusBadRequest, "%v", err)
		}
		layers = append(layers, layer)
	}
	body, err := c.Body()
	if err != nil {
		return nil, err
	}
	if bytes.HasPrefix(body, []byte("PK\x03\x04")) {
		return nil, controlapi.Fail(http.StatusBadRequest,
			"this is a zip file and no scenario; send a snapshot with Content-Type: %s", snapshot.MediaType)
	}
	files := filesIn(body)
	if len(files) > limits.Layers {
		return nil, controlapi.Fail(http.StatusBadRequest, "a request has at most %d layers", limits.Layers)
	}
	for _, file := range files {
		layer, err := s.Sandboxes.Loader.Parse(cmp.Or(file.Name, controlapi.BodyName), []byte(file.Source))
		if err != nil {
			return nil, err
		}
		layers = append(layers, layer)
	}
	return layers, nil
}
