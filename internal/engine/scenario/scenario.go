// Package scenario reads scenario files strictly and lays them over one another.
//
// A Loader parses each file into a Layer, then composes layers over the
// built-in default into a Scenario. Every error names its file, line and column.
package scenario

import (
	"gopkg.in/yaml.v3"

	"github.com/mockmail/mockmail/internal/base/schema"
	"github.com/mockmail/mockmail/internal/engine/clock"
	"github.com/mockmail/mockmail/internal/engine/fault"
	"github.com/mockmail/mockmail/internal/engine/mailbox"
)

// Version is the format that this release reads.
const Version = 1

// Scenario is layers composed. It never changes.
type Scenario struct {
	Layers   []*Layer // without the built-in default
	Seed     *int64
	Clock    Clock
	Phases   []Phase // those of the uppermost layer that has any
	Expect   []Expectation
	History  []History
	Sections map[string]Section // by vendor
	First    map[string]string  // the name of each vendor's first account

	secret    string
	mailboxes []placed[mailbox.Mailbox]
	faults    []placed[fault.Spec]
}

// Credentials has those of each vendor's first account.
func (s *Scenario) Credentials() map[string]any {
	all := make(map[string]any, len(s.Sections))
	for vendor, section := range s.Sections {
		all[vendor] = section.Credentials()
	}
	return all
}

// document is one file as written.
type document struct {
	Schema      string `json:"$schema,omitempty" doc:"Where an editor finds this schema."`
	Version     *int   `json:"version,omitempty" doc:"The format's version: 1."`
	Description string `json:"description,omitempty" doc:"A line on what the scenario is for."`
	Seed        *int64 `json:"seed,omitempty" doc:"Makes ids, fake data and chances repeat. Random if left out."`
	Clock       Clock  `json:"clock,omitzero" doc:"How time passes. Real time if left out."`
	Rules
	Phases  []Phase               `json:"phases,omitempty" doc:"Stretches of time with rules of their own, one after the other."`
	Expect  []*yaml.Node          `json:"expect,omitempty" doc:"What must have happened for a run to pass."`
	History []History             `json:"history,omitempty" doc:"Past messages to fill accounts with."`
	Vendors map[string]*yaml.Node `json:"vendors,omitempty" doc:"Each vendor's accounts and settings."`
}

// Check implements schema.Checker.
func (d *document) Check() error {
	if d.Version != nil && *d.Version != Version {
		return schema.Blame("version", "unknown version %d; this mockmail reads version %d", *d.Version, Version)
	}
	return checkPhases(d.Phases)
}

// Rules are those of a file, or of one of its phases.
type Rules struct {
	Mailboxes []mailbox.Mailbox `json:"mailboxes,omitempty" doc:"What becomes of mail, by address. The first match wins."`
	Faults    []fault.Spec      `json:"faults,omitempty" doc:"Failures to stage."`
}

// Clock is how time passes. A nil field says nothing.
type Clock struct {
	Start  *clock.Instant `json:"start,omitempty" doc:"What the clock reads at first. The real time if left out."`
	Frozen *bool          `json:"frozen,omitempty" doc:"Time moves only when it is advanced."`
	Speed  *float64       `json:"speed,omitempty" min:"0.001" max:"1000000" doc:"Simulated seconds per real second."`
}

// Over lays c over an earlier setting. A speed thaws the clock unless c also freezes it.
func (c Clock) Over(under Clock) Clock {
	if c.Start != nil {
		under.Start = c.Start
	}
	if c.Speed != nil {
		under.Speed, under.Frozen = c.Speed, new(false)
	}
	if c.Frozen != nil {
		under.Frozen = c.Frozen
	}
	return under
}

// Pace is the setting with its defaults filled in.
func (c Clock) Pace() (frozen bool, speed float64) {
	speed = 1
	if c.Speed != nil {
		speed = *c.Speed
	}
	return c.Frozen != nil && *c.Frozen, speed
}

// History fills an account with past messages.
type History struct {
	Vendor  string         `json:"vendor" required:"true" doc:"A vendor that sends mail."`
	Account string         `json:"account,omitempty" doc:"Its API key, user name or address. The vendor's first account if left out."`
	Count   int            `json:"count" required:"true" min:"1" doc:"How many messages."`
	Over    clock.Duration `json:"over,omitempty" doc:"The period, ending now, over which they are spread. 7d if left out."`
}

// Vendor is what the loader has to know about a simulator.
type Vendor struct {
	Name       string
	Aliases    []string        // other words for Name
	Hosts      []string        // its real host names
	Operations []string        // what a fault's operation can be
	Events     []string        // what a fault's event can be
	Channels   []fault.Channel // where a fault can strike
	Signs      bool            // its callbacks carry a signature
	Sends      bool            // it sends mail, and so can have a history
	Validates  bool            // it asks the mailboxes about addresses
	Rejects    bool            // it can refuse one recipient of a mail
	// Identity is where an account in its section has its Keys, as dotted paths that pass through lists.
	Identity []string

	// NewSection returns the vendor's section with its defaults. The first
	// account's credentials derive from secret, which is 32 hexadecimal digits;
	// an empty secret gives the well-known ones.
	NewSection func(secret string) Section
	// CheckOverride vets a step's override for this vendor, if it Sends.
	CheckOverride func(mailbox.Override) error
}

// Section is a pointer to the struct that a vendor's part of a scenario is decoded into.
type Section interface {
	// Keys lists the credentials by which a request finds this sandbox.
	Keys() []string
	// AccountNames lists the accounts, the default one first.
	AccountNames() []string
	// Credentials is a struct with the first account's, for the control API.
	Credentials() any
}
