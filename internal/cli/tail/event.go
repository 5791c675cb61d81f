package tail

import (
	"bufio"
	"encoding/json"
	"fmt"
	"maps"
	"time"

	"github.com/mockmail/mockmail/internal/base/wire"
	"github.com/mockmail/mockmail/internal/front/logline"
)

const missedKind = "missed"

// event is a line of the output.
type event struct {
	kind, vendor, text string
	at                 time.Time
	item               json.RawMessage // as the API has it
	then               map[string]any  // the fields that were otherwise at that time, or that item lacks
}

func resetAt(now time.Time) event {
	return event{kind: "reset", at: now, text: errReset.Error()}
}

// missed is the event that counts the items of a kind which cannot be shown, if there are any.
// It has no time, so it comes before those that can.
func missed(kind string, count int) []event {
	if count <= 0 {
		return nil
	}
	return []event{{
		kind: missedKind, text: fmt.Sprintf("%d of the %ss came too fast to be shown", count, kind),
		then: map[string]any{"of": kind, "count": count},
	}}
}

func (e event) line() string {
	at := ""
	if !e.at.IsZero() {
		at = e.at.UTC().Format("15:04:05.000")
	}
	return logline.Printable(fmt.Sprintf("%-12s %-10s %-8s %s", at, e.vendor, e.kind, e.text))
}

func (e event) object() []byte {
	var own map[string]json.RawMessage
	_ = json.Unmarshal(e.item, &own) // it has been decoded before, or there is none
	fields := map[string]any{}
	for key, value := range own {
		fields[key] = value
	}
	maps.Copy(fields, e.then)
	fields["kind"] = e.kind
	if !e.at.IsZero() {
		fields["at"] = e.at
	}
	return logline.PrintableJSON(wire.JSON(fields))
}

func (o Options) print(events []event) error {
	out := bufio.NewWriter(o.Out)
	for _, e := range events {
		if o.JSON {
			fmt.Fprintf(out, "%s\n", e.object())
		} else {
			fmt.Fprintln(out, e.line())
		}
	}
	return out.Flush()
}
