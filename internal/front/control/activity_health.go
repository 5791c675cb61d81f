package control

import (
	"slices"
	"strings"
	"time"

	"github.com/mockmail/mockmail/internal/engine/fault"
	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/engine/rule"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/simkit"
)

type vendorActivity struct {
	Name        string    `json:"name"`
	Health      string    `json:"health" doc:"failing if its latest request failed, else fault if one is in force, else well or uncalled."`
	Faults      []string  `json:"faults" doc:"The ids of those that can hit it now."`
	Requests    int       `json:"requests"`
	Failures    int       `json:"failures"`
	Messages    int       `json:"messages"`
	LastRequest time.Time `json:"last_request,omitzero"`
}

const (
	healthUncalled = "uncalled"
	healthWell     = "well"
	healthFault    = "fault"
	healthFailing  = "failing"
)

// idleVendors is the vendors with their faults, before any request is counted.
func (s *server) idleVendors(tx *sandbox.Tx) (vendors []vendorActivity) {
	for _, simulator := range s.Simulators {
		v := vendorActivity{Name: simulator.Name, Health: healthUncalled, Faults: []string{}}
		for _, f := range tx.Faults.Listed() {
			if f.Standing() == rule.Active && canStrike(f, simulator) {
				v.Health, v.Faults = healthFault, append(v.Faults, f.ID)
			}
		}
		vendors = append(vendors, v)
	}
	return vendors
}

// canStrike tells which vendors a fault means even if it names none: one of SMTP leaves most of them alone.
func canStrike(f *fault.Fault, s *simkit.Simulator) bool {
	return rule.Wider(f.Vendor, s.Name) && slices.Contains(s.Channels, f.Channel()) &&
		(f.Event == "" || slices.Contains(s.Events, f.Event)) &&
		(f.Operation == "" || slices.Contains(s.Describe().Operations, f.Operation)) &&
		(f.Host == "" || f.Vendor != "" || slices.Contains(s.Hosts, strings.ToLower(f.Host)))
}

// vendor is nil for a request that reached none.
func (v *activityView) vendor(name string) *vendorActivity {
	for i := range v.Vendors {
		if v.Vendors[i].Name == name {
			return &v.Vendors[i]
		}
	}
	return nil
}

// countRequest takes the newest request first.
func (v *vendorActivity) countRequest(r *journal.Request) {
	v.Requests++
	if failed(r) {
		v.Failures++
	}
	if v.Requests > 1 {
		return
	}
	v.LastRequest = r.At
	if failed(r) {
		v.Health = healthFailing
	} else if v.Health == healthUncalled {
		v.Health = healthWell
	}
}
