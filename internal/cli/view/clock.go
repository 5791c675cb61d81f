package view

import (
	"io"
	"strconv"
	"time"

	"github.com/mockmail/mockmail/internal/engine/clock"
)

// Clock is a sandbox's time.
type Clock struct {
	Now    time.Time `json:"now"`
	Frozen bool      `json:"frozen"`
	Speed  float64   `json:"speed"`
	Next   time.Time `json:"next"`
	Phase  struct {
		Name string `json:"name"`
		Left string `json:"left"` // empty in a last phase that never ends
	} `json:"phase"`
	Pending int `json:"pending"`
}

// Write prints the clock.
func (c Clock) Write(w io.Writer) {
	fields := [][]string{{"Now", stamp(c.Now)}, {"Pace", c.pace()}, {"Phase", c.phase()}, {"Next", c.next()}}
	if c.Pending > 0 {
		fields = append(fields, []string{"Pending callbacks", strconv.Itoa(c.Pending)})
	}
	writeFields(w, fields)
}

// WriteReleased prints the clock of a sandbox whose callbacks have been released.
func (c Clock) WriteReleased(w io.Writer) {
	writeLine(w, "Callbacks are no longer held back.")
	c.Write(w)
}

func (c Clock) pace() string {
	switch {
	case c.Frozen:
		return "frozen"
	case c.Speed == 1:
		return "running"
	}
	return "running at " + strconv.FormatFloat(c.Speed, 'f', -1, 64) + "x"
}

func (c Clock) phase() string {
	if c.Phase.Left == "" {
		return c.Phase.Name
	}
	return words(c.Phase.Name, "("+c.Phase.Left+" left)")
}

func (c Clock) next() string {
	if c.Next.IsZero() {
		return "nothing is due"
	}
	left := max(c.Next.Sub(c.Now), 0).Round(time.Millisecond)
	return stamp(c.Next) + " (in " + clock.Duration(left).String() + ")"
}
