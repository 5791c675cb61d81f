package sandbox

import "slices"

// Webhook is a change that a client has made to a vendor's webhooks.
type Webhook struct {
	URL    string    // empty if the client has deleted one
	Repeat func(*Tx) // makes the same change in another world
}

// Reset goes back to the start of the scenario, apart from the webhooks if those are to be kept.
// When it returns, nothing from before is pending or on its way to a receiver.
func (s *Sandbox) Reset(keepWebhooks bool) error {
	s.admin.Lock()
	defer s.admin.Unlock()
	if s.Deleted() {
		return ErrDeleted
	}
	old := s.Peek()
	next := newWorld(s, old.Scenario())
	if old.awaitsRelease() { // the scenario, with its webhooks, is still the snapshot's
		next.Do((*Tx).restrain)
	}
	var webhooks []Webhook
	var removed []string
	old.Read(func(tx *Tx) { webhooks, removed = tx.webhooks(), tx.RemovedWebhooks() })
	next.Do(func(tx *Tx) {
		for _, hook := range webhooks {
			if keepWebhooks {
				hook.Repeat(tx)
			} else if hook.URL != "" && !slices.Contains(removed, hook.URL) {
				removed = append(removed, hook.URL)
			}
		}
		tx.removedWebhooks = removed[max(0, len(removed)-removedWebhooksKept):]
	})
	s.world.Store(next)
	old.end()
	return nil
}

// removedWebhooksKept bounds the list for a suite that registers another port after each reset.
const removedWebhooksKept = 5

// RemovedWebhooks lists the URLs that a reset has removed, and that no client has registered again.
func (tx *Tx) RemovedWebhooks() []string {
	removed := slices.Clone(tx.removedWebhooks)
	for _, hook := range tx.webhooks() {
		removed = slices.DeleteFunc(removed, func(url string) bool { return url == hook.URL })
	}
	return removed
}

func (tx *Tx) webhooks() (all []Webhook) {
	for _, v := range tx.box.registry.Vendors {
		if v.Webhooks != nil {
			all = append(all, v.Webhooks(tx)...)
		}
	}
	return all
}
