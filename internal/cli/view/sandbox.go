package view

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// Sandbox is a world of its own on the server.
type Sandbox struct {
	ID          string         `json:"id"`
	Label       string         `json:"label"`
	Credentials map[string]any `json:"credentials"` // each vendor has its own keys
	Seed        int64          `json:"seed"`
	Clock       Clock          `json:"clock"`
	Scenarios   []string       `json:"scenarios"`
	Revision    int64          `json:"revision"`
	Held        bool           `json:"held"`
	Others      []string       `json:"others"`
	Counts      struct {
		Messages int `json:"messages"`
		Requests int `json:"requests"`
		Findings int `json:"findings"`
		Warnings int `json:"warnings"`
	} `json:"counts"`
}

func (Sandbox) heading() []string {
	return []string{"ID", "CLOCK", "MESSAGES", "REQUESTS", "ERRORS", "WARNINGS", "LABEL"}
}

func (s Sandbox) row() []string {
	n := s.Counts
	return []string{
		s.ID, stamp(s.Clock.Now), strconv.Itoa(n.Messages), strconv.Itoa(n.Requests),
		strconv.Itoa(n.Findings), strconv.Itoa(n.Warnings), words(cut(s.Label, wideCell), s.ifHeld("(callbacks held)")),
	}
}

// Line tells the sandbox from others.
func (s Sandbox) Line() string {
	return words(s.ID, cut(s.Label, wideCell), fmt.Sprintf("(messages: %d)", s.Counts.Messages))
}

func (s Sandbox) ifHeld(text string) string {
	if s.Held {
		return text
	}
	return ""
}

func (s Sandbox) clock() string { return stamp(s.Clock.Now) + ", " + s.Clock.pace() }

// Write prints the sandbox with its credentials.
func (s Sandbox) Write(w io.Writer) {
	writeFields(w, [][]string{
		{"ID", s.ID}, {"Label", s.Label}, {"Seed", strconv.FormatInt(s.Seed, 10)}, {"Clock", s.clock()},
		{"Callbacks", s.ifHeld("held back")}, {"Also restored", strings.Join(s.Others, " ")},
	})
	writeSection(w, "Credentials", leaves("", s.Credentials))
}

// leaves has a row for each plain value in a tree of JSON, with its path, such as eevid.users.1.email.
func leaves(path string, tree any) (rows [][]string) {
	switch tree := tree.(type) {
	case map[string]any:
		for _, key := range slices.Sorted(maps.Keys(tree)) {
			rows = append(rows, leaves(path+"."+key, tree[key])...)
		}
	case []any:
		for i, branch := range tree {
			rows = append(rows, leaves(path+"."+strconv.Itoa(i), branch)...)
		}
	default:
		rows = [][]string{{strings.TrimPrefix(path, "."), fmt.Sprint(tree)}}
	}
	return rows
}

// WriteReset prints where a reset has left the sandbox.
func (s Sandbox) WriteReset(w io.Writer) {
	writeLine(w, fmt.Sprintf("Sandbox %s is back at its start: %s.", s.ID, s.clock()))
}
