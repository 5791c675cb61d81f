package view

import (
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"time"

	"github.com/mockmail/mockmail/internal/engine/callback"
)

// Callback is a webhook or a report that a vendor sends.
type Callback struct {
	ID          int                `json:"id"`
	At          time.Time          `json:"at"`
	Vendor      string             `json:"vendor"`
	MessageID   string             `json:"message_id"`
	To          string             `json:"to"`
	Event       string             `json:"event"`
	URL         string             `json:"url"`
	Headers     map[string]string  `json:"headers"`
	Body        json.RawMessage    `json:"body"`
	State       string             `json:"state"`
	Attempts    []callback.Attempt `json:"attempts"`
	NextAttempt time.Time          `json:"next_attempt"`
	Fault       string             `json:"fault"`
}

func attemptRow(a callback.Attempt) []string {
	return []string{stamp(a.At), words(unlessZero(a.Status), a.Error, a.Reply)}
}

// answer is the result of the last attempt.
func (c Callback) answer() string {
	if len(c.Attempts) == 0 {
		return ""
	}
	last := c.Attempts[len(c.Attempts)-1]
	return words(unlessZero(last.Status), last.Error)
}

func (c Callback) state() string { return words(c.State, faultNote(c.Fault)) }

// Number is the id.
func (c Callback) Number() int { return c.ID }

func (Callback) heading() []string {
	return []string{"ID", "TIME", "VENDOR", "EVENT", "TO", "STATE", "ATTEMPTS", "ANSWER", "URL"}
}

func (c Callback) row() []string {
	return []string{
		strconv.Itoa(c.ID), stamp(c.At), c.Vendor, c.Event, cut(c.To, shortCell), c.state(),
		strconv.Itoa(len(c.Attempts)), cut(c.answer(), shortCell), cut(c.URL, wideCell),
	}
}

// Line tells of the callback and its last attempt.
func (c Callback) Line() string {
	result := c.state()
	if n := len(c.Attempts); n > 0 {
		result = fmt.Sprintf("%s at attempt %d, %s", cut(c.answer(), proseCell), n, result)
	}
	return words(c.Event, cut(c.URL, proseCell), "->", result, fmt.Sprintf("(#%d)", c.ID))
}

// Write prints all of the callback.
func (c Callback) Write(w io.Writer) {
	fields := [][]string{
		{"ID", strconv.Itoa(c.ID)}, {"Time", stamp(c.At)}, {"Vendor", c.Vendor}, {"Event", c.Event},
		{"Message", c.MessageID}, {"To", c.To}, {"URL", c.URL}, {"State", c.state()},
	}
	if !c.NextAttempt.IsZero() {
		fields = append(fields, []string{"Next attempt", stamp(c.NextAttempt)})
	}
	writeFields(w, fields)
	writeSection(w, "Attempts", rowsOf(c.Attempts, attemptRow))
	writeSection(w, "Headers", headerRows(c.Headers))
	writeLines(w, "Body", string(c.Body))
}
