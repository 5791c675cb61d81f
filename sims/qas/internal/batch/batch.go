// Package batch checks a CSV file as QAS does and writes its results, in one
// pass and in constant memory.
package batch

import (
	"bufio"
	"bytes"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/engine/mailbox"
	"github.com/mockmail/mockmail/sims/qas/internal/verdict"
)

// What one file can hold. The last is our own bound, and the others are QAS's.
const (
	MaxBytes       = 2 << 30
	MaxRecords     = 1_000_000
	MaxRecordBytes = limits.MiB
)

// Rejection is why a file is malformed.
type Rejection struct {
	Line   int
	Cause  string
	Remedy string
}

func reject(line int, cause, remedy string) error { return &Rejection{line, cause, remedy} }

func (r *Rejection) Error() string { return fmt.Sprintf("line %d: %s. %s", r.Line, r.Cause, r.Remedy) }

// Summary counts a file's records by their result.
type Summary struct {
	Records int
	Results map[mailbox.Validity]int
	Asked   map[*mailbox.Rule]int // how often each mailbox was
	// SecondHeader is the line of a first record that looks like the real header, or 0.
	SecondHeader int
	// EmptyLines is those below the header of a file with one column, where each may be meant as an empty address.
	EmptyLines Lines
}

// Lines counts some lines of a file, and has the number of the first.
type Lines struct{ Count, First int }

// Job is how to process a file.
type Job struct {
	Mailboxes mailbox.Book
	AnyEnds   bool // LF and CR end a record too
	StopAfter *int // records; the rest are left out
}

// Run validates the addresses in a CSV file. If the file is malformed, its
// error is a *Rejection, and what has been written is worthless.
func (j Job) Run(input io.Reader, output io.Writer) (Summary, error) {
	in, out := bufio.NewReaderSize(input, 64*limits.KiB), bufio.NewWriterSize(output, 256*limits.KiB)
	head, _ := in.Peek(in.Size()) // an error comes again with the next read
	if err := checkKind(head); err != nil {
		return Summary{}, err
	}
	head, marked := bytes.CutPrefix(bytes.Clone(head), []byte(utf8Mark))
	if marked { // it stays, since it tells a spreadsheet the encoding
		_, _ = io.CopyN(out, in, int64(len(utf8Mark)))
	}
	s := newScanner(in, j.AnyEnds)
	column, err := readHeader(s, head)
	if err != nil {
		return Summary{}, err
	}
	writeRecord(out, s.fields, "result", "correction")
	summary, err := j.records(s, column, out)
	return summary, cmp.Or(err, out.Flush())
}

func readHeader(s *scanner, head []byte) (column int, err error) {
	if !s.scan() {
		return 0, cmp.Or(misplacedHeader(head), s.err(),
			reject(1, "the file is empty", "Upload a header row with an email column, and the records."))
	}
	column, err = findEmail(s.fields, s.line)
	if column < 0 {
		cause := fmt.Sprintf("no column is named email; the header is %.200q", bytes.Join(s.fields, []byte(",")))
		err = cmp.Or(misplacedHeader(head),
			reject(s.line, cause, "Start with a header row, and name the column of addresses email."))
	}
	return column, err
}

func (j Job) records(s *scanner, column int, out *bufio.Writer) (Summary, error) {
	summary := Summary{Results: map[mailbox.Validity]int{}, Asked: map[*mailbox.Rule]int{}}
	columns := len(s.fields)
	s.empty = Lines{}
	for (j.StopAfter == nil || summary.Records < *j.StopAfter) && s.scan() {
		if len(s.fields) != columns {
			cause := fmt.Sprintf("the row is ragged: it has %d fields and the header has %d", len(s.fields), columns)
			return summary, reject(s.line, cause,
				"Give every record all columns, and put quotes around a field that has a comma.")
		}
		summary.Records++
		if summary.Records > MaxRecords {
			return summary, reject(s.line, fmt.Sprintf("the file has more than %d records", MaxRecords), "Split it.")
		}
		addr := strings.ReplaceAll(string(s.fields[column]), `""`, `"`)
		v := verdict.Judge(j.Mailboxes, addr)
		summary.Asked[v.By]++
		v, _ = v.Within(verdict.BatchTimeout)
		correction := ""
		if v.Invalid() {
			correction = strings.ReplaceAll(verdict.BestCorrection(j.Mailboxes, addr), `"`, `""`)
		}
		if summary.Records == 1 && !strings.Contains(addr, "@") && slices.ContainsFunc(s.fields, isEmail) {
			summary.SecondHeader = s.line
		}
		summary.Results[v.Result]++
		writeRecord(out, s.fields, string(v.Result), correction)
	}
	if columns == 1 {
		summary.EmptyLines = s.empty
	}
	return summary, s.err()
}

// writeRecord quotes every field. A bufio.Writer keeps its first error for Flush.
func writeRecord(out *bufio.Writer, fields [][]byte, result, correction string) {
	b := append(out.AvailableBuffer(), '"')
	for _, field := range fields {
		b = append(append(b, field...), `","`...)
	}
	b = append(append(append(b, result...), `","`...), correction...)
	_, _ = out.Write(append(b, "\"\r\n"...))
}
