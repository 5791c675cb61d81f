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
	var kept []Webhook
	var removed []RemovedWebhook
	old.Read(func(tx *Tx) {
		if keepWebhooks {
			kept, removed = tx.webhooks(), tx.RemovedWebhooks()
		} else {
			removed = tx.allRemoved(false)
		}
	})
	next.Do(func(tx *Tx) {
		for _, hook := range kept {
			hook.Repeat(tx)
		}
		tx.removedWebhooks = removed
	})
	s.world.Store(next)
	old.end()
	return nil
}

// removedWebhooksKept bounds the list for a suite that registers another port after each reset.
const removedWebhooksKept = 5

// RemovedWebhook is one that a reset has removed, or a restore of a snapshot that lacks it.
type RemovedWebhook struct {
	URL       string
	ByRestore bool
}

// RemovedWebhooks lists those that no client has registered again.
func (tx *Tx) RemovedWebhooks() []RemovedWebhook {
	removed := slices.Clone(tx.removedWebhooks)
	for _, hook := range tx.webhooks() {
		removed = slices.DeleteFunc(removed, hook.hasURLOf)
	}
	return removed
}

// allRemoved is what RemovedWebhooks will be in a next world that has none of this one's webhooks.
func (tx *Tx) allRemoved(byRestore bool) []RemovedWebhook {
	removed := tx.RemovedWebhooks()
	for _, hook := range tx.webhooks() {
		if hook.URL != "" && !slices.ContainsFunc(removed, hook.hasURLOf) {
			removed = append(removed, RemovedWebhook{hook.URL, byRestore})
		}
	}
	return removed[max(0, len(removed)-removedWebhooksKept):]
}

func (w Webhook) hasURLOf(r RemovedWebhook) bool { return w.URL == r.URL }

func (tx *Tx) webhooks() (all []Webhook) {
	for _, v := range tx.box.registry.Vendors {
		if v.Webhooks != nil {
			all = append(all, v.Webhooks(tx)...)
		}
	}
	return all
}
