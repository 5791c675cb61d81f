package everest

import (
	"fmt"
	"maps"
	"net/netip"
	"slices"
	"strings"

	"github.com/mockmail/mockmail/internal/base/suggest"
	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/simkit"
)

// secondsBelow is March 1973 in milliseconds, and the year 5138 in seconds.
const secondsBelow = 100_000_000_000

const maxNearMisses = 100

// quality sums up everything that has been sent since the last reset.
type quality struct {
	Events         int            `json:"events" doc:"How many were accepted."`
	Discards       int            `json:"discards" doc:"How many bodies, events and fields were not."`
	Missing        map[string]int `json:"missing" doc:"By recommended field, the events that lack it even with the cache."`
	TimesInSeconds int            `json:"times_in_seconds"`
	NearMisses     []slip         `json:"near_misses" doc:"Names of fields and events that are almost right."`
}

type slip struct {
	Sent  string `json:"sent"`
	Meant string `json:"meant"`
	Count int    `json:"count"`
}

func (q *quality) snapshot() quality {
	view := *q
	view.Missing, view.NearMisses = map[string]int{}, append([]slip{}, q.NearMisses...)
	maps.Copy(view.Missing, q.Missing)
	return view
}

func (q *quality) slipped(sent, meant string) {
	if i := slices.IndexFunc(q.NearMisses, func(s slip) bool { return s.Sent == sent && s.Meant == meant }); i >= 0 {
		q.NearMisses[i].Count++
	} else if len(q.NearMisses) < maxNearMisses {
		q.NearMisses = append(q.NearMisses, slip{fmt.Sprintf("%.100s", sent), meant, 1})
	}
}

// inspection looks over one batch. It reports each kind of flaw once, at its first event.
type inspection struct {
	x       *simkit.Exchange
	quality *quality
	told    map[string]bool
	meant   map[string]string
}

func (in *inspection) tell(about string, rule journal.Rule, format string, args ...any) {
	if key := string(rule.Code) + about; !in.told[key] {
		in.told[key] = true
		in.x.Find(rule.Found(format, args...))
	}
}

// before sees an event as it was sent.
func (in *inspection) before(index int, r reading) {
	if r.misnamed != "" {
		if meant := meantEvent(r.misnamed); meant != "" {
			in.quality.slipped(r.misnamed, meant)
		}
	}
	if r.fields == nil {
		return
	}
	if !r.correlates() {
		in.tell("", uncorrelated, "event %d (%s) has neither a messageId nor all of ip, to and sendTime; "+
			"it is kept, but nothing ties it to a message", index, r.Event)
	}
	for _, key := range r.strays {
		if meant := in.meantField(key); meant != "" {
			in.quality.slipped(key, meant)
			in.tell(key, nearMiss, "event %d has %q, which goes into properties; did you mean %q?", index, key, meant)
		}
	}
	for i, t := range []*int64{r.EventTime, r.SendTime} {
		if field := []string{"eventTime", "sendTime"}[i]; t != nil && *t < secondsBelow {
			in.quality.TimesInSeconds++
			in.tell(field, inSeconds,
				"the %s of event %d is %d, which looks like seconds and is kept as a date in 1970", field, index, *t)
		} else if t != nil && *t >= 1000*secondsBelow {
			in.tell(field, tooFine,
				"the %s of event %d is %d, which looks like microseconds or nanoseconds and is kept", field, index, *t)
		}
	}
	for i, ip := range []string{r.IP, r.DeviceIP} {
		if parsed, _ := netip.ParseAddr(ip); ip != "" && !parsed.Is4() {
			field := []string{"ip", "deviceIP"}[i]
			in.tell(field, badIP, "the %s of event %d is %q, which is not a dotted quad", field, index, ip)
		}
	}
}

// correlates lets a filtered event get by with its recipient: that mail was never sent, and may have no id yet.
func (f *fields) correlates() bool {
	return f.MessageID != "" || f.hasStandIn() || f.Event == "filtered" && (f.To != "" || f.SMTPTo != "")
}

// meantField is strict, since any other name is a property in its own right.
func (in *inspection) meantField(key string) string {
	meant, known := in.meant[key]
	if known || len(in.meant) >= maxNearMisses*100 {
		return meant
	}
	plain := strings.NewReplacer("_", "", "-", "").Replace(key)
	for _, reserved := range reservedNames() {
		if strings.EqualFold(plain, reserved) || len(reserved) > 5 && suggest.Distance(plain, reserved) == 1 {
			meant = reserved
		}
	}
	in.meant[key] = meant
	return meant
}

// after sees it with the cache's fields filled in.
func (in *inspection) after(index int, e *event) {
	if e.vague {
		in.tell("", whichRecipient, "event %d (%s) could be about several recipients of its message, "+
			"so it gets only the cached fields that they all share", index, e.Event)
	}
	if e.caches() && e.thread.cache.overflowed {
		in.tell("recipients", journal.OverLimit,
			"a message has more than %d recipients, and only the latest are cached for later events", maxRecipients)
	}
	if e.caches() && len(e.Properties) > maxCachedProperties {
		in.tell("properties", journal.OverLimit, "an event has %d properties; it keeps them, "+
			"but no more than %d are cached for later events", len(e.Properties), maxCachedProperties)
	}
	q := in.quality
	q.Events++
	if q.Missing == nil {
		q.Missing = map[string]int{}
	}
	for _, field := range []struct {
		name    string
		missing bool
	}{
		{"eventTime", e.Meta.Defaulted}, {"messageId", e.MessageID == ""}, {"from", e.From == ""}, {"ip", e.IP == ""},
		{"sendTime", e.SendTime == nil}, {"smtpFrom", e.SMTPFrom == ""}, {"smtpTo", e.SMTPTo == ""},
		{"subject", e.Subject == ""}, {"to", e.To == ""},
	} {
		if field.missing {
			q.Missing[field.name]++
		}
	}
}
