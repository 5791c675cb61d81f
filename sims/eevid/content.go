package eevid

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"strconv"
	"strings"

	"github.com/emersion/go-smtp"

	"github.com/mockmail/mockmail/internal/base/budget"
	"github.com/mockmail/mockmail/internal/base/limits"
)

// content is a mail as it comes in, by DATA or by BDAT.
type content struct {
	pieces [][]byte // since one buffer would take up to three times the mail while it grows
	size   int
	turn   *budget.Turn
	err    error // why it is not whole
}

const (
	pieceBytes      = 32 * limits.KiB
	receivingFactor = 5 // the mail, its parts decoded, and their text in UTF-8
)

// Write never fails, since the rest of a mail that is too large has to be read past.
func (c *content) Write(p []byte) (int, error) {
	c.size += len(p)
	if c.err == nil && c.size > maxMailBytes {
		c.err = smtp.ErrDataTooLarge
	}
	if c.err == nil {
		c.keep(p)
	}
	return len(p), nil
}

func (c *content) keep(p []byte) {
	if last := len(c.pieces) - 1; last >= 0 && len(c.pieces[last])+len(p) <= pieceBytes {
		c.pieces[last] = append(c.pieces[last], p...)
		return
	}
	// The holders of turns end with their connections, so this wait needs no end of its own when the server stops.
	c.err = c.turn.NeedAtLeast(context.Background(), receivingFactor*c.size)
	c.pieces = append(c.pieces, append(make([]byte, 0, min(c.size, pieceBytes)), p...))
}

// result is the mail, and what keeps it from being accepted.
func (c *content) result() ([]byte, error) {
	source := bytes.Join(c.pieces, nil)
	c.pieces = nil
	for line := range bytes.Lines(source) {
		if len(line) > maxLineBytes {
			return source, cmp.Or(c.err, smtp.ErrTooLongLine)
		}
	}
	return source, c.err
}

// copyData copies what follows DATA, up to CRLF.CRLF, and takes away the dots that the client has added.
// After a bare LF some clients add one, as Python's does, and some do not. So there, only one of two goes.
func copyData(to *content, from *bufio.Reader) error {
	before := [2]byte{'\r', '\n'}
	for {
		piece, err := from.ReadSlice('\n')
		if err != nil && !errors.Is(err, bufio.ErrBufferFull) {
			_, _ = to.Write(piece)
			return err
		}
		afterCRLF, text := before == [2]byte{'\r', '\n'}, piece
		switch {
		case afterCRLF && string(piece) == ".\r\n":
			return nil
		case afterCRLF && piece[0] == '.', before[1] == '\n' && bytes.HasPrefix(piece, []byte("..")):
			text = piece[1:]
		}
		_, _ = to.Write(text)
		for _, b := range piece[max(0, len(piece)-2):] {
			before = [2]byte{before[1], b}
		}
	}
}

func (f *filter) takeData() string {
	f.say("354 Go ahead. End your data with <CR><LF>.<CR><LF>\r\n")
	f.session.mail.content = &content{turn: &f.turn}
	return f.endMail(copyData(f.session.mail.content, f.in))
}

// takeChunk reads the bytes that follow BDAT, which a client sends even if the command is refused.
func (f *filter) takeChunk(refusal *smtp.SMTPError) string {
	number, mark, _ := strings.Cut(f.session.asked.argument, " ")
	size, err := strconv.ParseUint(number, 10, 63)
	last := strings.EqualFold(strings.TrimSpace(mark), "LAST")
	if err != nil || mark != "" && !last {
		refusal = errBadChunk
	}
	if refusal != nil {
		if err == nil {
			_, _ = io.CopyN(io.Discard, f.in, int64(size)) // the next read fails too
		}
		f.object(refusal)
		return ""
	}
	t := &f.session.mail
	t.content = cmp.Or(t.content, &content{turn: &f.turn})
	_, err = io.CopyN(t.content, f.in, int64(size))
	if last || err != nil || t.content.err != nil {
		return f.endMail(err)
	}
	f.say("250 2.0.0 Continue\r\n")
	return ""
}

// endMail returns the command that makes go-smtp call the session's Data, and then end the transaction.
func (f *filter) endMail(readErr error) string {
	if errors.Is(readErr, io.EOF) {
		readErr = io.ErrUnexpectedEOF
	}
	c := f.session.mail.content
	c.err, f.over = cmp.Or(c.err, readErr), f.over || readErr != nil
	return "BDAT 0 LAST\r\n"
}
