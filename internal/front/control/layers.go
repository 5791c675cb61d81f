package control

import (
	"bytes"
	"cmp"
	"encoding/json"
	"net/http"
	"strings"

	"github.com/mockmail/mockmail/internal/base/limits"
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
}

// ViewLayers is files as the API carries them.
func ViewLayers(layers []*scenario.Layer) Layers {
	v := Layers{[]Layer{}}
	for _, layer := range layers {
		v.Layers = append(v.Layers, Layer{layer.Name, layer.Source})
	}
	return v
}

func getScenario(c *controlapi.Call) (Layers, error) {
	return ViewLayers(c.World.Scenario().Layers), nil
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
