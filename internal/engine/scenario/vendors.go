package scenario

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/base/schema"
	"github.com/mockmail/mockmail/internal/engine/fault"
	"github.com/mockmail/mockmail/internal/engine/mailbox"
)

func anyVendor(Vendor) bool { return true }
func sender(v Vendor) bool  { return v.Sends }

func (l *Loader) names(keep func(Vendor) bool) (names []string) {
	for _, v := range l.vendors {
		if keep(v) {
			names = append(names, v.Name)
		}
	}
	return names
}

// checkVendorWords checks what only the vendors can know: their names, operations and codes.
func (l *Loader) checkVendorWords(d *decoder, layer *Layer) {
	doc, root := &layer.doc, layer.root
	for name := range doc.Vendors {
		d.blame(root, among("vendors."+name, "vendor", name, l.names(anyVendor)))
	}
	if len(doc.Faults) > limits.Faults {
		d.blame(root, schema.Blame("faults", "a scenario has at most %d faults", limits.Faults))
	}
	for i := range doc.Faults {
		if err := l.checkFault(&doc.Faults[i]); err != nil {
			d.blame(locate(root, fmt.Sprintf("faults.%d", i)), err)
		}
	}
	for i, h := range doc.History {
		d.blame(root, among(fmt.Sprintf("history.%d.vendor", i), "sending vendor", h.Vendor, l.names(sender)))
	}
	for i, m := range doc.Mailboxes {
		for j := range m.Timeline {
			if err := l.checkStep(&m.Timeline[j]); err != nil {
				d.blame(locate(root, fmt.Sprintf("mailboxes.%d.timeline.%d", i, j)), err)
			}
		}
	}
}

// checkStep has each vendor vet its override in a step.
func (l *Loader) checkStep(step *mailbox.Step) error {
	for _, name := range slices.Sorted(maps.Keys(step.Vendors)) {
		i := slices.IndexFunc(l.vendors, func(v Vendor) bool { return v.Name == name && v.CheckOverride != nil })
		if i < 0 {
			return among("vendors."+name, "sending vendor", name, l.names(sender))
		}
		if err := l.vendors[i].CheckOverride(step.Vendors[name]); err != nil {
			return schema.Blame("vendors."+name+".code", "%v", err)
		}
	}
	return nil
}

// checkFault refuses a fault that could never hit anything.
func (l *Loader) checkFault(f *fault.Spec) error {
	if f.Vendor != "" {
		if err := among("vendor", "vendor", f.Vendor, l.names(anyVendor)); err != nil {
			return err
		}
	}
	able := func(v Vendor) bool {
		return slices.Contains(v.Channels, f.Channel()) && (v.Signs || f.Callback != fault.BadSignature)
	}
	var operations, events []string
	for _, v := range l.vendors {
		if f.Vendor == v.Name && !able(v) {
			return schema.Blame("vendor", "this %s fault cannot happen at %s, only at %s",
				f.Channel(), v.Name, strings.Join(l.names(able), ", "))
		}
		if f.Vendor == v.Name || f.Vendor == "" {
			operations, events = append(operations, v.Operations...), append(events, v.Events...)
		}
	}
	if f.Operation != "" {
		return among("operation", "operation", f.Operation, operations)
	}
	if f.Event != "" {
		return among("event", "event", f.Event, events)
	}
	return nil
}

// ParseFault reads one fault. Its error is of type Errors.
func (l *Loader) ParseFault(name string, data []byte) (spec fault.Spec, err error) {
	err = decodeChecked(name, data, &spec, func() error { return l.checkFault(&spec) })
	return spec, err
}

// ParseStep reads a step that is to happen at once. Its error is of type Errors.
func (l *Loader) ParseStep(name string, data []byte) (step mailbox.Step, err error) {
	err = decodeChecked(name, data, &step, func() error {
		if step.After != 0 {
			return schema.Blame("after", "this step happens now, so it takes no after")
		}
		return l.checkStep(&step)
	})
	return step, err
}

// Taken is the credentials that a section's accounts have so far.
type Taken map[string]bool

// Claim adds an account's credentials, and blames its path if one is taken.
func (t Taken) Claim(path string, credentials ...string) error {
	for _, c := range credentials {
		if t[c] {
			return schema.Blame(path, "the %s is taken already", c)
		}
		t[c] = true
	}
	return nil
}
