package sandbox

import (
	"errors"
	"slices"

	"github.com/mockmail/mockmail/internal/engine/scenario"
)

const overlayName = "(overlay)"

// Overlay lays a scenario over that of every sandbox, present and future, in place of any earlier one.
// Nothing that a client does to a sandbox's own scenario removes it. An empty text does.
func (r *Registry) Overlay(text []byte) (err error) {
	var layer *scenario.Layer
	if len(text) > 0 {
		if layer, err = r.Loader.Parse(overlayName, text); err != nil {
			return err
		}
	}
	r.overlay.Store(layer)
	for _, s := range r.All() {
		if err := s.Replace(s.Peek().Scenario().Layers); err != nil && !errors.Is(err, ErrDeleted) {
			return err
		}
	}
	return nil
}

// overlaid puts the overlay on top of layers, which may have come with one.
func (r *Registry) overlaid(layers []*scenario.Layer) []*scenario.Layer {
	layers = slices.DeleteFunc(layers, func(l *scenario.Layer) bool { return l.Name == overlayName })
	if top := r.overlay.Load(); top != nil {
		return append(layers, top)
	}
	return layers
}
