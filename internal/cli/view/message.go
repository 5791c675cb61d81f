package view

import (
	"cmp"
	"fmt"
	"io"
	"time"
)

// Message is one mail to one recipient, as a list has it.
type Message struct {
	ID      string    `json:"id"`
	At      time.Time `json:"at"`
	Vendor  string    `json:"vendor"`
	Account string    `json:"account"`
	From    string    `json:"from"`
	To      string    `json:"to"`
	Subject string    `json:"subject"`
	State   string    `json:"state"`
	Ref     string    `json:"ref"`
	Notice  bool      `json:"notice"`
	Rule    struct {
		Name  string `json:"name"`
		Match string `json:"match"`
	} `json:"rule"`
}

func (m Message) rule() string { return cmp.Or(m.Rule.Name, m.Rule.Match) }

func (Message) heading() []string {
	return []string{"ID", "TIME", "VENDOR", "STATE", "TO", "RULE", "SUBJECT"}
}

func (m Message) row() []string {
	return []string{
		m.ID, stamp(m.At), m.Vendor, m.State, cut(m.To, shortCell), cut(m.rule(), shortCell), cut(m.Subject, wideCell),
	}
}

// Line tells of the message in its present state.
func (m Message) Line() string {
	return words(m.State, cut(m.To, wideCell)+":", cut(m.Subject, wideCell), "("+m.ID+")")
}

// MessageDetail is a message with its content and timeline.
type MessageDetail struct {
	Message
	HTML        string       `json:"html"`
	Text        string       `json:"text"`
	Links       []string     `json:"links"`
	Attachments []attachment `json:"attachments"`
	Timeline    []Step       `json:"timeline"`
	Due         []Step       `json:"due"`
}

type attachment struct {
	Name        string `json:"name"`
	ContentType string `json:"content_type"`
	Size        int    `json:"size"`
}

func (a attachment) row() []string {
	return []string{a.Name, a.ContentType, fmt.Sprintf("%d bytes", a.Size)}
}

// Step is something that has happened to a message, or will.
type Step struct {
	At     time.Time `json:"at"`
	Do     string    `json:"do"`
	Code   int       `json:"code"`
	Status string    `json:"status"`
	Reason string    `json:"reason"`
	URL    string    `json:"url"`
}

func (s Step) row() []string {
	return []string{stamp(s.At), words(s.Do, unlessZero(s.Code), s.Status, s.Reason, s.URL)}
}

// WriteStory prints the message and its timeline.
func (m MessageDetail) WriteStory(w io.Writer) {
	writeFields(w, [][]string{
		{"ID", m.ID}, {"Accepted", stamp(m.At)}, {"Vendor", m.Vendor}, {"Account", m.Account}, {"From", m.From},
		{"To", m.To}, {"Subject", m.Subject}, {"Ref", m.Ref}, {"Rule", m.rule()}, {"State", m.State},
	})
	writeSection(w, "Timeline", rowsOf(m.Timeline, Step.row))
	writeSection(w, "Still due", rowsOf(m.Due, Step.row))
}

// Write prints the content too.
func (m MessageDetail) Write(w io.Writer) {
	m.WriteStory(w)
	writeSection(w, "Links", rowsOf(m.Links, func(link string) []string { return []string{link} }))
	writeSection(w, "Attachments", rowsOf(m.Attachments, attachment.row))
	if m.Text != "" {
		writeLines(w, "Text", m.Text)
	} else {
		writeLines(w, "HTML", m.HTML)
	}
}
