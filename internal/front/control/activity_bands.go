package control

import (
	"slices"
	"time"

	"github.com/mockmail/mockmail/internal/engine/fault"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
)

type activityBand struct {
	Kind   string    `json:"kind" doc:"phase or fault."`
	Name   string    `json:"name,omitempty"`
	ID     string    `json:"id,omitempty" doc:"Of a fault."`
	Vendor string    `json:"vendor,omitempty" doc:"Of a fault that names one."`
	From   time.Time `json:"from"`
	Until  time.Time `json:"until,omitzero" doc:"Left out if it has no end. A fault that has used up its times ends at its last hit."`
}

// bands lists the phases and the faults' windows that touch a stretch of time.
func bands(tx *sandbox.Tx, from, until time.Time) []activityBand {
	all := []activityBand{}
	for _, p := range tx.Stage.Phases {
		all = append(all, activityBand{Kind: "phase", Name: p.Name, From: p.From, Until: p.Until})
	}
	var hits map[string]time.Time
	if slices.ContainsFunc(tx.Faults.Listed(), (*fault.Fault).UsedUp) {
		hits = lastHits(tx)
	}
	for _, f := range tx.Faults.Listed() {
		band := activityBand{"fault", f.Name, f.ID, f.Vendor, f.Window.From, f.Window.Until}
		if f.UsedUp() {
			band.Until = hits[f.ID]
			if band.Until.Before(band.From) { // the hit is no longer kept
				continue
			}
		}
		if !f.Window.Empty() {
			all = append(all, band)
		}
	}
	return slices.DeleteFunc(all, func(b activityBand) bool {
		return !b.From.Before(until) || !b.Until.IsZero() && b.Until.Before(from)
	})
}

// lastHits is when each fault last hit a request or a callback, by its id.
func lastHits(tx *sandbox.Tx) map[string]time.Time {
	hits := map[string]time.Time{}
	for r := range tx.Journal.Requests.Oldest() {
		for _, id := range r.Faults {
			hits[id] = r.At
		}
	}
	for c := range tx.Callbacks.Log.Oldest() {
		if c.Fault != "" {
			hits[c.Fault] = c.At
		}
	}
	return hits
}
