package view

import (
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"
)

// Request is what a vendor was asked, with its reply.
type Request struct {
	ID           int               `json:"id"`
	At           time.Time         `json:"at"`
	Protocol     string            `json:"protocol"`
	Vendor       string            `json:"vendor"`
	Operation    string            `json:"operation"`
	Account      string            `json:"account"`
	Method       string            `json:"method"`
	Origin       string            `json:"origin"`
	Path         string            `json:"path"`
	Headers      map[string]string `json:"headers"`
	Body         string            `json:"body"`
	BodySize     int               `json:"body_size"`
	Status       int               `json:"status"`
	ReplyHeaders map[string]string `json:"reply_headers"`
	Reply        string            `json:"reply"`
	ReplySize    int               `json:"reply_size"`
	Outcome      string            `json:"outcome"`
	Faults       []string          `json:"faults"`
	Findings     []Finding         `json:"findings"`
	Messages     []string          `json:"messages"`
	Curl         string            `json:"curl"`
}

func (r Request) result() string {
	return words(unlessZero(r.Status), cut(r.Outcome, wideCell), faultNote(strings.Join(r.Faults, ", ")))
}

func faultNote(ids string) string {
	if ids == "" {
		return ""
	}
	return "(fault " + ids + ")"
}

// Number is the id.
func (r Request) Number() int { return r.ID }

func (Request) heading() []string {
	return []string{"ID", "TIME", "VENDOR", "OPERATION", "RESULT", "REQUEST"}
}

func (r Request) row() []string {
	return []string{
		strconv.Itoa(r.ID), stamp(r.At), r.Vendor, r.Operation, r.result(), cut(words(r.Method, r.Path), wideCell),
	}
}

// Line tells of the request and its result.
func (r Request) Line() string {
	return words(cut(words(r.Method, r.Path), proseCell), "->", r.result(), fmt.Sprintf("(#%d)", r.ID))
}

// Write prints all of the request.
func (r Request) Write(w io.Writer) {
	writeFields(w, [][]string{
		{"ID", strconv.Itoa(r.ID)}, {"Time", stamp(r.At)}, {"Vendor", r.Vendor}, {"Protocol", r.Protocol},
		{"Operation", r.Operation}, {"Account", r.Account}, {"Request", words(r.Method, r.Origin+r.Path)},
		{"Result", r.result()}, {"Messages", strings.Join(r.Messages, " ")},
	})
	writeSection(w, "Headers", headerRows(r.Headers))
	writeLines(w, bodyTitle("Body", r.Body, r.BodySize), r.Body)
	writeSection(w, "Reply headers", headerRows(r.ReplyHeaders))
	writeLines(w, bodyTitle("Reply", r.Reply, r.ReplySize), r.Reply)
	writeSection(w, "Findings", rowsOf(r.Findings, func(f Finding) []string { return []string{f.Line()} }))
	writeLines(w, "To repeat it", r.Curl)
}

func bodyTitle(title, kept string, size int) string {
	if len(kept) < size {
		return fmt.Sprintf("%s (the start of %d bytes)", title, size)
	}
	return title
}
