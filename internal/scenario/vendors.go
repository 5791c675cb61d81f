package scenario

import (
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"

	"github.com/mockmail/mockmail/internal/fault"
	"github.com/mockmail/mockmail/internal/limits"
	"github.com/mockmail/mockmail/internal/mailbox"
	"github.com/mockmail/mockmail/internal/schema"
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
			if err := l.CheckStep(&m.Timeline[j]); err != nil {
				d.blame(locate(root, fmt.Sprintf("mailboxes.%d.timeline.%d", i, j)), err)
			}
		}
	}
}

// CheckStep has each vendor vet its override in a step.
func (l *Loader) CheckStep(step *mailbox.Step) error {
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
			return schema.Blame("vendor", "this %s fault cannot happen at %s, only at %s", f.Channel(), v.Name, strings.Join(l.names(able), ", "))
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

// ParseFaults reads one fault, or a list of them. Its error is of type Errors.
func (l *Loader) ParseFaults(name string, data []byte) ([]fault.Spec, error) {
	d := &decoder{file: name}
	_, root, err := d.read(data)
	if err != nil {
		return nil, err
	}
	if root == nil {
		return nil, Errors{{name, 1, 1, "expected a fault, or a list of faults"}}
	}
	if root.Kind != yaml.SequenceNode {
		root = &yaml.Node{Kind: yaml.SequenceNode, Content: []*yaml.Node{root}}
	}
	var specs []fault.Spec
	if d.decode(root, reflect.ValueOf(&specs).Elem()); len(d.errs) == 0 {
		for i := range specs {
			d.blame(root.Content[i], l.checkFault(&specs[i]))
		}
	}
	return specs, d.errs.tidy()
}

// Distinct blames the first of the values that repeats an earlier one. The
// first `builtIn` values are the vendor's own; the rest are the items of the list at path.
func Distinct(path, what string, builtIn int, values []string) error {
	seen := make(map[string]bool, len(values))
	for i, v := range values {
		if seen[v] {
			return schema.Blame(fmt.Sprintf("%s.%d", path, max(0, i-builtIn)), "the %s %q belongs to another account already", what, v)
		}
		seen[v] = true
	}
	return nil
}
