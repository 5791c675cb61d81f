package sandbox

const overlayName = "(overlay)"

// Overlay puts the faults and mailboxes of a scenario before those of every sandbox, present and future, in place of
// any earlier overlay's. They are no part of a sandbox's scenario, and no client can see or remove them. They count
// afresh after a reset or a restore, and at no other time. An empty text is an overlay without rules, which still
// keeps out those that a snapshot would bring.
func (r *Registry) Overlay(text []byte) error {
	layer, err := r.Loader.ParseAlone(overlayName, text)
	if err != nil {
		return err
	}
	r.overlay.Store(layer)
	for _, s := range r.All() {
		s.admin.Lock() // or a reset could swap in a world that has the earlier overlay
		s.Peek().Do((*Tx).setOverlay)
		s.admin.Unlock()
	}
	return nil
}

// setOverlay starts the registry's overlay in this world, if there is one.
func (tx *Tx) setOverlay() {
	if layer := tx.box.registry.overlay.Load(); layer != nil {
		tx.Faults.SetOverlay(layer.Rules().Faults)
		tx.Mailboxes.SetOverlay(layer.Rules().Mailboxes)
	}
}
