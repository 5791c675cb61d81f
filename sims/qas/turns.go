package qas

import (
	"bufio"
	"encoding/binary"
	"io"

	"github.com/gliderlabs/ssh"
)

// lengthBytes is the size of the length with which every SFTP packet starts.
const lengthBytes = 4

func packetSize(start []byte) int64 { return lengthBytes + int64(binary.BigEndian.Uint32(start)) }

// inTurns gives pkg/sftp a request only once it has answered the one before. Left to itself, it carries out
// writes side by side, and those that append, whose offsets do not count, would land in any order.
type inTurns struct {
	ssh.Session
	in             *bufio.Reader
	turn           chan struct{}
	unread, unsent int64 // bytes of the current request and reply
}

func takeTurns(session ssh.Session) *inTurns {
	t := &inTurns{Session: session, in: bufio.NewReader(session), turn: make(chan struct{}, 1)}
	t.turn <- struct{}{}
	return t
}

func (t *inTurns) Read(p []byte) (int, error) {
	if t.unread == 0 {
		select {
		case <-t.turn:
		case <-t.Context().Done():
			return 0, io.EOF
		}
		start, err := t.in.Peek(lengthBytes)
		if err != nil {
			return 0, err
		}
		t.unread = packetSize(start)
	}
	n, err := t.in.Read(p[:min(int64(len(p)), t.unread)])
	t.unread -= int64(n)
	return n, err
}

func (t *inTurns) Write(p []byte) (int, error) {
	if t.unsent == 0 {
		t.unsent = packetSize(p)
		t.turn <- struct{}{}
	}
	n, err := t.Session.Write(p)
	t.unsent -= int64(len(p))
	if err != nil { // the rest of this reply will not be written
		t.unsent = 0
	}
	return n, err
}
