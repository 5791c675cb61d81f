package view

import (
	"bytes"
	"encoding/json"
	"io"
	"slices"
	"strconv"
	"strings"
)

// Rule is a fault or a mailbox.
type Rule struct {
	ruleFacts
	written []field // the rule itself, whose keys are the server's business
}

type ruleFacts struct {
	ID       string `json:"id"`
	Name     string `json:"name"`
	Phase    string `json:"phase"`
	Hits     int    `json:"hits"`
	Seen     int    `json:"seen"`
	Scripted bool   `json:"scripted"`
	Like     string `json:"like"`
	Timeline []struct {
		Do string `json:"do"`
	} `json:"timeline"`
}

// shownOtherwise is the keys that are not printed as KEY=VALUE.
var shownOtherwise = []string{
	"id", "name", "phase", "hits", "seen", "set_at", "scripted", "layer", "path", "standing", "starts", "ends",
	"timeline",
}

// UnmarshalJSON implements json.Unmarshaler.
func (r *Rule) UnmarshalJSON(data []byte) (err error) {
	if err := json.Unmarshal(data, &r.ruleFacts); err != nil {
		return err
	}
	r.written, err = fieldsOf(data)
	return err
}

func (r Rule) summary() string {
	var parts, steps []string
	for _, f := range r.written {
		if !slices.Contains(shownOtherwise, f.key) {
			parts = append(parts, f.key+"="+f.word())
		}
	}
	for _, step := range r.Timeline {
		steps = append(steps, step.Do)
	}
	if r.Like == "" && steps != nil { // beside a like, the timeline is only what that stands for
		parts = append(parts, "timeline="+strings.Join(steps, ","))
	}
	return words(parts...)
}

func (Rule) heading() []string {
	return []string{"ID", "NAME", "PHASE", "ORIGIN", "HITS", "SEEN", "RULE"}
}

func (r Rule) row() []string {
	origin := "added"
	if r.Scripted {
		origin = "scenario"
	}
	return []string{
		r.ID, cut(r.Name, shortCell), cut(r.Phase, shortCell), origin,
		strconv.Itoa(r.Hits), strconv.Itoa(r.Seen), cut(r.summary(), proseCell),
	}
}

// Write prints the rule as a list would.
func (r Rule) Write(w io.Writer) { writeTable(w, "", [][]string{r.heading(), r.row()}) }

type field struct {
	key   string
	value json.RawMessage
}

// fieldsOf keeps an object's keys in order, as a map would not.
func fieldsOf(object []byte) (fields []field, err error) {
	decoder := json.NewDecoder(bytes.NewReader(object))
	if _, err := decoder.Token(); err != nil {
		return nil, err
	}
	for decoder.More() {
		key, err := decoder.Token()
		if err != nil {
			return nil, err
		}
		var f field
		f.key, _ = key.(string) // JSON has no other keys
		if err := decoder.Decode(&f.value); err != nil {
			return nil, err
		}
		fields = append(fields, f)
	}
	return fields, nil
}

// word is the value as JSON, less the quotes of a text that needs none.
func (f field) word() string {
	var text string
	if json.Unmarshal(f.value, &text) == nil && text != "" && !strings.Contains(text, " ") {
		return text
	}
	return string(f.value)
}
