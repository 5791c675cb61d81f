package cli

import (
	"net/http"
	"net/url"
	"strconv"

	"github.com/mockmail/mockmail/internal/cli/view"
	"github.com/mockmail/mockmail/internal/engine/scenario"
	"github.com/mockmail/mockmail/internal/front/vendors"
)

// upload is as many layers as one request can carry: shipped scenarios, and one file over them.
type upload struct {
	shipped    []string
	file, text string
}

// openLayers reads scenarios as --scenario does.
func openLayers(args []string) ([]*scenario.Layer, error) {
	var names fileList
	for _, arg := range args {
		if err := names.Set(arg); err != nil {
			return nil, err
		}
	}
	if len(args) > 0 && len(names) == 0 {
		return nil, misuse("a scenario's name is empty")
	}
	sources, err := vendors.Loader().OpenAll(names, "")
	if err != nil {
		return nil, err
	}
	return sources.Layers(), nil
}

// packLayers returns the fewest uploads that keep the layers in order, and at least one.
func packLayers(layers []*scenario.Layer) []upload {
	loader, uploads := vendors.Loader(), []upload{{}}
	for _, layer := range layers {
		if uploads[len(uploads)-1].file != "" {
			uploads = append(uploads, upload{})
		}
		last := &uploads[len(uploads)-1]
		if shipped, err := loader.Shipped(layer.Name); err == nil && shipped.Source == layer.Source {
			last.shipped = append(last.shipped, layer.Name)
		} else {
			last.file, last.text = layer.Name, layer.Source
		}
	}
	return uploads
}

// send returns the reply, which is the sandbox, both decoded and as it came.
func (u upload) send(c connection, method, path string, query url.Values) (view.Sandbox, []byte, error) {
	query["name"] = u.shipped
	reply, err := c.call(method, withQuery(path, query), []byte(u.text))
	if err != nil {
		return view.Sandbox{}, nil, blameFile(err, u.file)
	}
	box, err := decode[view.Sandbox](c, reply)
	return box, reply, err
}

// stack lays the uploads over the lowest layers of a sandbox, of which it keeps some, and returns the last reply.
func stack(c connection, keep int, uploads []upload) (reply []byte, err error) {
	for _, u := range uploads {
		var box view.Sandbox
		box, reply, err = u.send(c, http.MethodPut, "/scenario", url.Values{"keep": {strconv.Itoa(keep)}})
		if err != nil {
			return nil, err
		}
		keep = len(box.Scenarios) // which counts the inherited ones too
	}
	return reply, nil
}
