// Package logline writes one line per request, step, callback and finding, for
// people or as JSON. Times are those of the sandbox's clock.
package logline

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"strconv"
	"strings"
	"time"

	"github.com/mockmail/mockmail/internal/engine/callback"
	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/engine/message"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
)

// Log is a sandbox.Observer.
type Log struct {
	sandbox.Deaf
	w    *writer
	json slog.Handler // nil for text
}

// New returns a log in the format "text" or "json".
func New(out io.Writer, format string) (*Log, error) {
	switch format {
	case "", "text":
		return &Log{w: newWriter(out, "(%d lines of the log were dropped, since its reader is too slow)\n")}, nil
	case "json":
		w := newWriter(out, `{"level":"WARN","msg":"dropped","lines":%d}`+"\n")
		return &Log{w: w, json: slog.NewJSONHandler(jsonWriter{w}, nil)}, nil
	}
	return nil, fmt.Errorf("the log format is text or json, not %q", format)
}

// Close writes what is left.
func (l *Log) Close() { l.w.close() }

// line writes either the text or the attributes, as the format has it.
func (l *Log) line(at time.Time, level slog.Level, kind, box, vendor, text string, attrs ...any) {
	if l.json != nil {
		record := slog.NewRecord(at, level, kind, 0)
		record.Add("sandbox", box, "vendor", vendor)
		record.Add(attrs...)
		_ = l.json.Handle(context.Background(), record) // the writer never fails
		return
	}
	if box != sandbox.DefaultID {
		text += "  [" + box + "]"
	}
	_, _ = fmt.Fprintf(l.w, "%s %-10s %-8s %s\n", at.Format("15:04:05.000"), vendor, kind, Printable(text))
}

// Request implements sandbox.Observer.
func (l *Log) Request(box string, r *journal.Request) {
	result := r.Outcome
	if r.Status != 0 {
		result = strings.TrimSpace(strconv.Itoa(r.Status) + " " + r.Outcome)
	}
	if r.Faults != nil {
		result += " (fault " + strings.Join(r.Faults, ", ") + ")"
	}
	l.line(r.At, slog.LevelInfo, "request", box, r.Vendor, fmt.Sprintf("%s %.300s -> %s", r.Method, r.Target, result),
		"id", r.ID, "protocol", r.Protocol, "operation", r.Operation, "method", r.Method, "target", r.Target,
		"status", r.Status, "outcome", r.Outcome, "faults", r.Faults, "took_ms", r.Took.Seconds()*1000)
}

// Step implements sandbox.Observer.
func (l *Log) Step(box string, m *message.Message, e message.Event) {
	text := string(e.Step.Do) + " " + m.To
	if m.Notice {
		text += fmt.Sprintf(": %.200s", m.Subject)
	} else if e.Step.Code >= 400 {
		text += ": " + e.Step.SMTPReply()
	}
	l.line(e.At, slog.LevelInfo, "step", box, m.Vendor, text+" ("+m.ID+")",
		"do", e.Step.Do, "message_id", m.ID, "to", m.To, "state", m.State)
}

// Callback implements sandbox.Observer.
func (l *Log) Callback(box string, c *callback.Callback) {
	last, result := callback.Attempt{At: c.At}, string(c.State)
	if n := len(c.Attempts); n > 0 {
		last = c.Attempts[n-1]
		if last.Status != 0 {
			result = strconv.Itoa(last.Status)
		} else {
			result = last.Error
		}
		if n > 1 {
			result += fmt.Sprintf(" (attempt %d)", n)
		}
	}
	target := c.URL
	if target == "" {
		target = c.Stream
	}
	l.line(last.At, slog.LevelInfo, "callback", box, c.Vendor, fmt.Sprintf("%s %.300s -> %s", c.Event, target, result),
		"id", c.ID, "event", c.Event, "url", c.URL, "message_id", c.MessageID, "state", c.State,
		"attempt", len(c.Attempts), "status", last.Status, "error", last.Error)
}

// Finding implements sandbox.Observer.
func (l *Log) Finding(box string, f *journal.Finding) {
	kind := "finding"
	if f.Severity == journal.Warning {
		kind = "warning"
	}
	l.line(f.At, slog.LevelWarn, kind, box, f.Vendor,
		fmt.Sprintf("%s: %s. %s", f.Code, strings.TrimSuffix(f.Message, "."), f.Remedy),
		"code", f.Code, "message", f.Message, "remedy", f.Remedy)
}

// Reloaded tells that scenario files have been read again.
func (l *Log) Reloaded(at time.Time, files []string) {
	l.line(at, slog.LevelInfo, "scenario", sandbox.DefaultID, "", "reloaded "+strings.Join(files, ", "), "files", files)
}

// Started writes the banner, or in JSON, its facts.
func (l *Log) Started(banner string, attrs ...any) {
	if l.json == nil {
		_, _ = io.WriteString(l.w, banner)
		return
	}
	slog.New(l.json).Info("started", attrs...)
}
