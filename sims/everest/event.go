package everest

import (
	"encoding/json"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"sync"

	"github.com/mockmail/mockmail/internal/base/schema"
	"github.com/mockmail/mockmail/internal/base/suggest"
)

var eventNames = []string{
	"created", "delivered", "deferred", "filtered", "bounced", "read", "click", "unsubscribed", "complained",
}

// otherNames are what other services call the same events.
var otherNames = map[string]string{
	"open": "read", "opened": "read", "sent": "delivered", "delivery": "delivered", "queued": "created",
	"processed": "created", "dropped": "filtered", "complaint": "complained", "spamreport": "complained",
}

// fields are an event's reserved fields, under Everest's names.
type fields struct {
	Event      string                     `json:"event"`
	EventTime  *int64                     `json:"eventTime,omitempty"`
	MessageID  string                     `json:"messageId,omitempty"`
	From       string                     `json:"from,omitempty"`
	To         string                     `json:"to,omitempty"`
	Subject    string                     `json:"subject,omitempty"`
	IP         string                     `json:"ip,omitempty"`
	SendTime   *int64                     `json:"sendTime,omitempty"`
	SMTPFrom   string                     `json:"smtpFrom,omitempty"`
	SMTPTo     string                     `json:"smtpTo,omitempty"`
	Tags       []string                   `json:"tags,omitempty" cbor:"tags,omitzero"` // an empty list is not filled in
	Properties map[string]json.RawMessage `json:"properties,omitempty"`
	Attempts   *int64                     `json:"attempts,omitempty"`
	BounceCode *int64                     `json:"bounceCode,omitempty"`
	DeviceIP   string                     `json:"deviceIP,omitempty"`
	DKIMDomain string                     `json:"dkimDomain,omitempty"`
	DKIMResult string                     `json:"dkimResult,omitempty"`
	FBLDomain  string                     `json:"fblDomain,omitempty"`
	Method     string                     `json:"method,omitempty"`
	Reason     string                     `json:"reason,omitempty"`
	SMTPLog    string                     `json:"smtpLog,omitempty"`
	SPFDomain  string                     `json:"spfDomain,omitempty"`
	SPFResult  string                     `json:"spfResult,omitempty"`
	URL        string                     `json:"url,omitempty"`
	UserAgent  string                     `json:"userAgent,omitempty"`
}

var reservedNames = sync.OnceValue(schema.Names[fields])

// slot is where a reserved field is kept, or nil for any other name.
func (f *fields) slot(name string) any {
	i := slices.Index(reservedNames(), name)
	if i < 0 {
		return nil
	}
	return reflect.ValueOf(f).Elem().Field(i).Addr().Interface()
}

// loss is something that Everest would discard, and why.
type loss struct {
	Scope  string `json:"scope" doc:"What is lost: body, event or field."`
	Index  *int   `json:"index,omitempty" doc:"The event's place in its batch, from 0."`
	Field  string `json:"field,omitempty"`
	Reason string `json:"reason"`
}

func (l loss) String() string {
	switch {
	case l.Index == nil:
		return "the whole body is discarded: " + l.Reason
	case l.Field == "":
		return fmt.Sprintf("event %d is discarded: %s", *l.Index, l.Reason)
	}
	return fmt.Sprintf("the field %s of event %d is discarded: %s", l.Field, *l.Index, l.Reason)
}

// reading is one element of a batch, read.
type reading struct {
	*fields  // nil if the event is discarded
	losses   []loss
	strays   []string // names that are not reserved
	misnamed string   // the name of an event that is none of the nine
}

func readEvent(index int, raw json.RawMessage) (r reading) {
	lose := func(scope, field, format string, args ...any) {
		r.losses = append(r.losses, loss{scope, &index, field, fmt.Sprintf(format, args...)})
	}
	var object map[string]json.RawMessage
	if json.Unmarshal(raw, &object) != nil || object == nil {
		lose("event", "", "it is not an object")
		return r
	}
	f := &fields{}
	switch {
	case object["event"] == nil:
		lose("event", "", "it has no field named event")
		return r
	case json.Unmarshal(object["event"], &f.Event) != nil:
		lose("event", "", "its event is %.60s, which is not a string", object["event"])
		return r
	case !slices.Contains(eventNames, f.Event):
		lose("event", "", "%s", unknownEvent(f.Event))
		r.misnamed = f.Event
		return r
	}
	for _, key := range slices.Sorted(maps.Keys(object)) {
		if slot := f.slot(key); slot == nil {
			r.strays = append(r.strays, key)
		} else if want := fill(slot, object[key]); want != "" {
			lose("field", key, "%.60s is not %s", object[key], want)
		}
	}
	if f.Method != "" && f.Method != "http" && f.Method != "smtp" {
		lose("field", "method", "%.60q is neither http nor smtp", f.Method)
		f.Method = ""
	}
	for _, key := range r.strays {
		if f.Properties == nil {
			f.Properties = map[string]json.RawMessage{}
		}
		if _, explicit := f.Properties[key]; !explicit {
			f.Properties[key] = object[key]
		}
	}
	r.fields = f
	return r
}

// meantEvent is the event that a wrong name most likely stands for, or "".
func meantEvent(name string) string {
	if meant := otherNames[name]; meant != "" {
		return meant
	}
	if nearest, near := suggest.Nearest(name, eventNames); near {
		return nearest
	}
	return ""
}

func unknownEvent(name string) string {
	if meant := meantEvent(name); meant != "" {
		return fmt.Sprintf("unknown event %.60q; did you mean %q?", name, meant)
	}
	return fmt.Sprintf("unknown event %.60q; %s", name, suggest.Hint(name, eventNames))
}

// fill decodes a value into its slot. If it has the wrong type, the slot stays
// empty and fill says what belongs there. A null is as good as no field.
func fill(slot any, raw json.RawMessage) (want string) {
	switch slot := slot.(type) {
	case *string:
		return decode(raw, slot, "a string")
	case **int64:
		return decode(raw, slot, "a whole number")
	case *[]string:
		if raw[0] == '"' { // a lone string is one tag
			raw = slices.Concat([]byte("["), raw, []byte("]"))
		}
		var tags []*string
		if json.Unmarshal(raw, &tags) != nil || slices.Contains(tags, nil) {
			return "an array of strings"
		}
		return decode(raw, slot, "an array of strings")
	default:
		return decode(raw, slot.(*map[string]json.RawMessage), "an object")
	}
}

func decode[T any](raw json.RawMessage, into *T, want string) string {
	var value T
	if json.Unmarshal(raw, &value) != nil {
		return want
	}
	*into = value
	return ""
}
