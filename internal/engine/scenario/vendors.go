package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/base/schema"
	"github.com/mockmail/mockmail/internal/engine/clock"
	"github.com/mockmail/mockmail/internal/engine/fault"
	"github.com/mockmail/mockmail/internal/engine/mailbox"
)

func anyVendor(Vendor) bool { return true }
func sender(v Vendor) bool  { return v.Sends }

func (l *Loader) names(keep func(Vendor) bool) (names []string) {
	for _, v := range l.Vendors {
		if keep(v) {
			names = append(names, v.Name)
		}
	}
	return names
}

func (v *Vendor) words() []string { return append([]string{v.Name}, v.Aliases...) }

func (l *Loader) words(keep func(Vendor) bool) (words []string) {
	for _, v := range l.Vendors {
		if keep(v) {
			words = append(words, v.words()...)
		}
	}
	return words
}

// VendorName is the name of the vendor that word is an alias of, or else word.
func (l *Loader) VendorName(word string) string {
	for _, v := range l.Vendors {
		if slices.Contains(v.Aliases, word) {
			return v.Name
		}
	}
	return word
}

// vetVendor turns an alias into the vendor's name, and blames path for any other word.
func (l *Loader) vetVendor(path, kind string, word *string, keep func(Vendor) bool) error {
	if err := among(path, kind, *word, l.words(keep)); err != nil {
		return err
	}
	*word = l.VendorName(*word)
	return nil
}

// vetVendorKeys does that for the keys of a map named vendors.
func vetVendorKeys[T any](l *Loader, kind string, byVendor map[string]T, keep func(Vendor) bool) error {
	for _, word := range slices.Sorted(maps.Keys(byVendor)) {
		name := word
		if err := l.vetVendor("vendors."+word, kind, &name, keep); err != nil {
			return err
		}
		if _, both := byVendor[name]; both && name != word {
			return schema.Blame("vendors."+word, "%s is another name of %s, which is here already", word, name)
		}
		value := byVendor[word]
		delete(byVendor, word)
		byVendor[name] = value
	}
	return nil
}

// checkVendorWords checks what only the vendors can know: their names, operations and codes.
func (l *Loader) checkVendorWords(d *decoder, layer *Layer) {
	doc, root := &layer.doc, layer.root
	d.blame(root, vetVendorKeys(l, "vendor", doc.Vendors, anyVendor))
	for i := range doc.History {
		d.blame(root,
			l.vetVendor(fmt.Sprintf("history.%d.vendor", i), "sending vendor", &doc.History[i].Vendor, sender))
	}
	faults := 0
	for _, g := range doc.groups() {
		faults += len(g.Faults)
		if faults > limits.Faults {
			d.blame(root, schema.Blame(g.path+"faults", "a scenario has at most %d faults", limits.Faults))
			return
		}
		for i := range g.Faults {
			d.blameAt(root, g.at("faults", i), l.checkFault(&g.Faults[i]))
		}
		for i := range g.Mailboxes {
			d.blameAt(root, g.at("mailboxes", i), l.checkMailbox(&g.Mailboxes[i]))
		}
	}
}

func (l *Loader) checkMailbox(m *mailbox.Mailbox) error {
	if m.Vendor != "" {
		if err := l.vetVendor("vendor", "vendor", &m.Vendor, anyVendor); err != nil {
			return err
		}
	}
	for i := range m.Timeline {
		var field *schema.FieldError
		if errors.As(l.checkStep(&m.Timeline[i]), &field) {
			return schema.Blame(fmt.Sprintf("timeline.%d.%s", i, field.Path), "%v", field)
		}
	}
	return nil
}

// checkStep has each vendor vet its override in a step.
func (l *Loader) checkStep(step *mailbox.Step) error {
	if err := vetVendorKeys(l, "sending vendor", step.Vendors, sender); err != nil {
		return err
	}
	for _, v := range l.Vendors {
		if override, has := step.Vendors[v.Name]; has {
			if err := v.CheckOverride(override); err != nil {
				return schema.Blame("vendors."+v.Name+".code", "%v", err)
			}
		}
	}
	return nil
}

// checkFault refuses a fault that could never hit anything.
func (l *Loader) checkFault(f *fault.Spec) error {
	if f.Vendor != "" {
		if err := l.vetVendor("vendor", "vendor", &f.Vendor, anyVendor); err != nil {
			return err
		}
	}
	able := func(v Vendor) bool {
		return slices.Contains(v.Channels, f.Channel()) && (v.Signs || f.Callback != fault.BadSignature) &&
			(v.Sends || !f.CountsMails()) && (v.Rejects || !f.RejectRecipient)
	}
	var operations, events []string
	for _, v := range l.Vendors {
		if f.Vendor == v.Name && !able(v) {
			return schema.Blame("vendor", "this %s fault cannot happen at %s, only at %s",
				f.Sort(), v.Name, strings.Join(l.names(able), ", "))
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

// ParseMailbox reads one mailbox that is to lie over others. Its error is of type Errors.
func (l *Loader) ParseMailbox(name string, data []byte, under []mailbox.Mailbox) (m mailbox.Mailbox, err error) {
	lender := newLender()
	lender.over(under)
	for i := range slices.Backward(under) {
		lender.offer(&under[i])
	}
	err = decodeChecked(name, data, &m, func() error { return cmp.Or(l.checkMailbox(&m), lender.resolve(&m)) })
	return m, err
}

// ParseResolvedMailbox reads one that has borrowed already from what it is like, which may be gone.
func (l *Loader) ParseResolvedMailbox(name string, data []byte) (m mailbox.Mailbox, err error) {
	err = decodeChecked(name, data, &m, func() error { return l.checkMailbox(&m) })
	return m, err
}

// CheckStored vets a step that no scenario's reader has seen. It may be an expiry.
func (l *Loader) CheckStored(step *mailbox.Step) error {
	if step.Do == mailbox.Expire {
		step.Do = mailbox.Bounce // which has the same fields
	}
	_, actions := step.Do.Choices()
	if !slices.Contains(actions, string(step.Do)) || step.After < 0 || step.After.Std() > clock.MaxDuration ||
		step.Link < 0 || step.Code < 0 || step.Code > 599 {
		return errors.New("a step is out of range")
	}
	return cmp.Or(step.Check(), l.checkStep(step))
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
