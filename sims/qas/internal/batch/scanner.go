package batch

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"io"

	"github.com/mockmail/mockmail/internal/base/limits"
)

// scanner reads RFC 4180 records to the letter. encoding/csv cannot serve: it
// takes LF for CRLF without saying so, and changes line ends inside fields.
type scanner struct {
	in      *bufio.Scanner
	anyEnds bool // LF and CR end a record too

	fields [][]byte // of the latest record, without outer quotes but with inner ones still doubled
	line   int      // on which it starts
	next   int      // the line after it
	empty  Lines    // that have been passed over
}

func newScanner(r io.Reader, anyEnds bool) *scanner {
	s := &scanner{in: bufio.NewScanner(r), anyEnds: anyEnds, next: 1}
	s.in.Buffer(make([]byte, 256*limits.KiB), MaxRecordBytes)
	s.in.Split(s.split)
	return s
}

// scan moves to the next record, past any empty lines.
func (s *scanner) scan() bool {
	for s.in.Scan() {
		if first := s.in.Bytes()[0]; first != '\r' && first != '\n' {
			return true
		}
		s.empty = Lines{s.empty.Count + 1, cmp.Or(s.empty.First, s.line)}
	}
	return false
}

func (s *scanner) err() error {
	if errors.Is(s.in.Err(), bufio.ErrTooLong) {
		return reject(s.next, "a record is over "+limits.Size(MaxRecordBytes), "Look for a quote that is never closed.")
	}
	return s.in.Err()
}

var ends = [256]bool{',': true, '"': true, '\r': true, '\n': true, 0: true}

// split is a bufio.SplitFunc. It starts a record over whenever it needs more data.
func (s *scanner) split(data []byte, atEOF bool) (int, []byte, error) {
	if len(data) == 0 {
		return 0, nil, nil
	}
	s.fields = s.fields[:0]
	for i, line := 0, s.next; ; i++ {
		start := i
		if i < len(data) && data[i] == '"' {
			i = closingQuote(data, i+1)
			if i < 0 && atEOF {
				return 0, nil, reject(line, "a quote opens a field and is never closed", quoteRemedy)
			} else if i < 0 {
				return 0, nil, nil
			}
			s.fields = append(s.fields, data[start+1:i])
			line += bytes.Count(data[start:i], []byte("\n"))
			i++
		} else {
			for i < len(data) && !ends[data[i]] {
				i++
			}
			s.fields = append(s.fields, data[start:i])
		}
		if i+1 >= len(data) && !atEOF {
			return 0, nil, nil
		}
		if i < len(data) && data[i] == ',' {
			continue
		}
		size, err := s.recordEnd(data[i:], line)
		if err != nil {
			return 0, nil, err
		}
		s.line, s.next = s.next, line+1
		return i + size, data[:i+size], nil
	}
}

// closingQuote finds the first quote from i on that is not doubled, or -1.
func closingQuote(data []byte, i int) int {
	for {
		n := bytes.IndexByte(data[i:], '"')
		if n < 0 {
			return -1
		}
		i += n
		if i+1 == len(data) || data[i+1] != '"' {
			return i
		}
		i += 2
	}
}

// recordEnd measures what follows a record's last field.
func (s *scanner) recordEnd(rest []byte, line int) (int, error) {
	const remedy = "End records with CRLF, and transfer the file in binary mode."
	switch {
	case len(rest) == 0:
		return 0, nil
	case bytes.HasPrefix(rest, []byte("\r\n")):
		return 2, nil
	case (rest[0] == '\n' || rest[0] == '\r') && s.anyEnds:
		return 1, nil
	case rest[0] == '\n':
		return 0, reject(line, "the record ends with LF alone", remedy)
	case rest[0] == '\r':
		return 0, reject(line, "the record ends with CR alone", remedy)
	case rest[0] == 0:
		return 0, reject(line, "the file has a NUL byte, so it is not text", saveAsCSV)
	}
	return 0, reject(line, "there is a stray quote in a field", quoteRemedy)
}
