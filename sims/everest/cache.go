package everest

import (
	"bytes"
	"encoding/json"
	"maps"
	"slices"
)

const (
	// maxCachedProperties bounds the work of merging them into each later event.
	maxCachedProperties = 1000
	// maxRecipients bounds the work of finding the one that an event is about.
	maxRecipients = 1000
)

// cache is what the created and delivered events of one message have said. A
// Message-ID is the same for all recipients of a mail, so each has fields of its own.
type cache struct {
	recipients []*recipient
	shared     fields // what all of them agree on
	general    fields // what was said of no one recipient
	overflowed bool   // there were more than maxRecipients
}

type recipient struct {
	addressee
	fields fields
	latest *event // it is forgotten with this one
}

func (f *fields) caches() bool { return f.Event == "created" || f.Event == "delivered" }

// complete fills e in, and caches its fields if it is of a kind that does so.
func (c *cache) complete(e *event) {
	who := addresseeOf(&e.fields)
	r, vague := c.find(who)
	known := c.shared
	if r != nil {
		known, r.latest = r.fields, e
	} else if !vague {
		known = c.forStranger(e)
	}
	known.fillFrom(&c.general)
	e.Meta.Cached, e.vague = e.fillFrom(&known), vague
	if !e.caches() {
		return
	}
	kept := e.fields
	if len(kept.Properties) > maxCachedProperties {
		kept.Properties = known.Properties
	}
	if vague || r == nil && who == (addressee{}) {
		c.general = kept
		c.general.To, c.general.SMTPTo = "", ""
		return
	}
	if r == nil {
		r = c.admit()
	}
	*r = recipient{addresseeOf(&kept), kept, e}
	if len(c.recipients) > 1 {
		kept.keepSame(&c.shared)
	}
	c.shared = kept
}

// find returns the recipient that is most like a. If several are alike, there is none, and a is vague.
func (c *cache) find(a addressee) (found *recipient, vague bool) {
	best := different
	for _, r := range c.recipients {
		like := a.likeness(r.addressee)
		if like > best {
			best, found, vague = like, r, false
		} else if like == best && like != different {
			found, vague = nil, true
		}
	}
	return found, vague
}

// forStranger is what holds for a recipient who is not in the cache: the message's fields, and no other person's.
func (c *cache) forStranger(e *event) fields {
	known := c.shared
	if bareAddress(known.To) == bareAddress(known.SMTPTo) {
		known.To = ""
	}
	known.SMTPTo = ""
	if len(e.Properties) > 0 {
		known.Properties = nil
	}
	return known
}

// admit makes room for one more recipient, if need be by dropping the first.
func (c *cache) admit() *recipient {
	if len(c.recipients) == maxRecipients {
		c.recipients, c.overflowed = slices.Delete(c.recipients, 0, 1), true
	}
	r := new(recipient)
	c.recipients = append(c.recipients, r)
	return r
}

func (c *cache) forget(evicted *event) {
	c.recipients = slices.DeleteFunc(c.recipients, func(r *recipient) bool { return r.latest == evicted })
}

type text struct {
	name  string
	value *string
}

// texts lists the cached fields that are strings.
func (f *fields) texts() [6]text {
	return [...]text{
		{"from", &f.From}, {"ip", &f.IP}, {"smtpFrom", &f.SMTPFrom},
		{"smtpTo", &f.SMTPTo}, {"subject", &f.Subject}, {"to", &f.To},
	}
}

// keepSame empties the cached fields in which f differs from other.
func (f *fields) keepSame(other *fields) {
	others := other.texts()
	for i, own := range f.texts() {
		if *own.value != *others[i].value {
			*own.value = ""
		}
	}
	if f.SendTime != nil && (other.SendTime == nil || *f.SendTime != *other.SendTime) {
		f.SendTime = nil
	}
	if !slices.Equal(f.Tags, other.Tags) {
		f.Tags = nil
	}
	f.Properties = maps.Clone(f.Properties)
	maps.DeleteFunc(f.Properties, func(name string, value json.RawMessage) bool {
		return !bytes.Equal(value, other.Properties[name])
	})
}

// fillFrom takes the cached fields that f lacks, and returns their names.
func (f *fields) fillFrom(from *fields) []string {
	filled := []string{}
	cached := from.texts()
	for i, own := range f.texts() {
		if *own.value == "" && *cached[i].value != "" {
			*own.value, filled = *cached[i].value, append(filled, own.name)
		}
	}
	if f.SendTime == nil && from.SendTime != nil {
		f.SendTime, filled = from.SendTime, append(filled, "sendTime")
	}
	if f.Tags == nil && from.Tags != nil {
		f.Tags, filled = from.Tags, append(filled, "tags")
	}
	if merged := mergeProperties(from.Properties, f.Properties); len(merged) > len(f.Properties) {
		f.Properties, filled = merged, append(filled, "properties")
	}
	return filled
}

func mergeProperties(cached, own map[string]json.RawMessage) map[string]json.RawMessage {
	if len(own) == 0 || len(cached) == 0 {
		return cached
	}
	merged := maps.Clone(cached)
	maps.Copy(merged, own)
	return merged
}
