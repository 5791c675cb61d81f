package sp247

import (
	"encoding/json"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/mockmail/mockmail/internal/base/suggest"
	"github.com/mockmail/mockmail/internal/base/wire"
	"github.com/mockmail/mockmail/internal/engine/callback"
	"github.com/mockmail/mockmail/internal/engine/clock"
	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/engine/snapshot"
	"github.com/mockmail/mockmail/internal/mail/address"
	"github.com/mockmail/mockmail/internal/simkit"
)

const defaultValidity = 48 * time.Hour

// The custom parameters that mean something to LINK.
const (
	paramBounceDomain = "bounceDomain"
	paramSelector     = "dkim.selector"
	paramBaseLinkURL  = "baseLinkUrl"
	paramBounceGates  = "bounceGateIds"
)

// envelope is what an item of send and an item of compose have in common.
// The times are raw, since one of the wrong type has a code of its own.
type envelope struct {
	FromAddress string            `json:"fromAddress"`
	FromName    string            `json:"fromName,omitempty"`
	ToAddress   string            `json:"toAddress"`
	ToName      string            `json:"toName,omitempty"`
	StartTime   json.RawMessage   `json:"startTime,omitempty"`
	Absolute    json.RawMessage   `json:"absoluteValidityTime,omitempty"`
	Relative    json.RawMessage   `json:"relativeValidityTime,omitempty"`
	RefID       string            `json:"refId"`
	PlatformID  string            `json:"platformId"`
	PartnerID   string            `json:"platformPartnerId"`
	Custom      map[string]string `json:"customParameters,omitempty"`
	Misspelt    map[string]string `json:"customParemeters,omitempty"` // as the document's tables have it
	GateIDs     []string          `json:"gateIds"`
}

// order is a checked envelope.
type order struct {
	platformID, partnerID string
	gates, bounceGates    []string
	bounceDomain          string
	selector              string
	baseLinkURL           string
	start, expires        time.Time
}

func (e *envelope) check(x *simkit.Exchange, a *account) (o order, r *rejection) {
	switch {
	case e.PlatformID == "":
		return o, invalid(invalidParameter, "platformId is missing")
	case e.PartnerID == "":
		return o, invalid(invalidParameter, "platformPartnerId is missing")
	case a.owns(e.PlatformID, e.PartnerID) != nil:
		return o, notYours(a.owns(e.PlatformID, e.PartnerID))
	case !address.Valid(e.FromAddress):
		return o, invalid(invalidFrom, "fromAddress %q is not an e-mail address", e.FromAddress)
	case !address.Valid(e.ToAddress):
		return o, invalid(invalidTo, "toAddress %q is not an e-mail address", e.ToAddress)
	case e.RefID == "":
		return o, invalid(invalidParameter, "refId is missing")
	}
	x.CheckLine("fromName", e.FromName)
	x.CheckLine("toName", e.ToName)
	o = order{platformID: a.PlatformID, partnerID: a.PartnerID, gates: e.GateIDs}
	r = e.checkCustom(x, &o)
	if r == nil {
		r = e.checkTimes(&o, x.Time())
	}
	if r != nil {
		return o, r
	}
	if e.GateIDs == nil {
		return o, invalid(invalidParameter, "gateIds is missing (an empty list asks for no reports)")
	}
	for _, id := range slices.Concat(o.gates, o.bounceGates) {
		if _, known := a.Gates[id]; !known {
			return o, invalid(invalidParameter, "%s", suggest.Unknown("gate", id, a.gateIDs()))
		}
	}
	o.gates, o.bounceGates = distinct(o.gates), distinct(o.bounceGates)
	return o, nil
}

func distinct(ids []string) []string {
	slices.Sort(ids)
	return slices.Clone(slices.Compact(ids))
}

func (e *envelope) checkCustom(x *simkit.Exchange, o *order) *rejection {
	if e.Custom == nil && e.Misspelt == nil {
		return nil
	}
	custom := map[string]string{}
	maps.Copy(custom, e.Misspelt)
	maps.Copy(custom, e.Custom)
	known := []string{paramBounceDomain, paramSelector, paramBaseLinkURL, paramBounceGates}
	for _, key := range slices.Sorted(maps.Keys(custom)) {
		if nearest, near := suggest.Nearest(key, known); near && nearest != key {
			x.Find(journal.UnknownField.Found("the custom parameter %q has no effect; did you mean %q?", key, nearest))
		}
	}
	o.bounceDomain = custom[paramBounceDomain]
	o.selector = custom[paramSelector]
	o.baseLinkURL = custom[paramBaseLinkURL]
	for id := range strings.SplitSeq(custom[paramBounceGates], ",") {
		id = strings.TrimSpace(id)
		if id != "" {
			o.bounceGates = append(o.bounceGates, id)
		}
	}
	switch {
	case o.bounceDomain != "" && !address.ValidDomain(o.bounceDomain):
		return invalid(invalidParameter, "bounceDomain %q is not a domain name", o.bounceDomain)
	case o.selector != "" && !address.ValidDomain(o.selector+".example"):
		return invalid(invalidParameter, "dkim.selector %q cannot be part of a DNS name", o.selector)
	case o.baseLinkURL != "" && callback.CheckURL(o.baseLinkURL) != nil:
		return invalid(invalidParameter, "baseLinkUrl: %v", callback.CheckURL(o.baseLinkURL))
	case o.selector != "" && o.bounceDomain == "":
		x.Find(unsigned.Found("the mail to %s has dkim.selector but no bounceDomain, and is not signed", e.ToAddress))
	}
	return nil
}

func (e *envelope) checkTimes(o *order, now time.Time) *rejection {
	start, startOK := optionalTime(e.StartTime)
	absolute, absoluteOK := optionalTime(e.Absolute)
	var relative *int64
	switch {
	case !startOK:
		return invalid(invalidStart, "startTime %s is not an RFC 3339 time", e.StartTime)
	case !absoluteOK:
		return invalid(invalidExpiry, "absoluteValidityTime %s is not an RFC 3339 time", e.Absolute)
	case e.Relative != nil && json.Unmarshal(e.Relative, &relative) != nil:
		return invalid(invalidExpiry, "relativeValidityTime %s is not a whole number of milliseconds", e.Relative)
	}
	o.start = now
	if start != nil && start.After(now) {
		o.start = start.UTC()
	}
	o.expires = o.start.Add(defaultValidity)
	switch {
	case absolute != nil:
		o.expires = absolute.UTC()
	case relative != nil:
		millis := max(0, min(*relative, clock.MaxDuration.Milliseconds()))
		o.expires = o.start.Add(time.Duration(millis) * time.Millisecond)
	}
	if !o.expires.After(o.start) {
		return invalid(invalidExpiry, "the mail would expire at %s, and not be sent before %s",
			o.expires.Format(time.RFC3339), o.start.Format(time.RFC3339))
	}
	// No clock gets that far, and a step after the year 9999 could be neither shown nor saved.
	if o.expires.After(snapshot.Latest) {
		o.expires = snapshot.Latest
	}
	if lastStart := snapshot.Latest.Add(-defaultValidity); o.start.After(lastStart) {
		o.start, o.expires = lastStart, snapshot.Latest
	}
	return nil
}

// optionalTime reads a time that may be absent or null, and reports whether it is well-formed.
// Decoding into a time.Time would leave the string's escapes in it.
func optionalTime(raw json.RawMessage) (*time.Time, bool) {
	if raw == nil || string(raw) == "null" {
		return nil, true
	}
	var text string
	_ = json.Unmarshal(raw, &text) // what is no string stays empty, which is no time
	t, ok := wire.ParseTime(text)
	return &t, ok
}
