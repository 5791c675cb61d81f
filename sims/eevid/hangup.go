package eevid

import (
	"errors"
	"os"
	"time"
)

// closeArrivesIn is how long the watcher may take to read a close that has already reached the socket.
const closeArrivesIn = 20 * time.Millisecond

// sleep waits out a scripted delay, but no longer than the client does. It sets gaveUp if the client has left.
func (c *command) sleep(delay time.Duration) {
	if delay <= 0 {
		return
	}
	client, left, watched := c.client, make(chan struct{}), make(chan struct{})
	client.watching = true
	_ = client.SetReadDeadline(time.Time{}) // if that fails, so does the read
	go func() {
		defer close(watched)
		if client.awaitClose() {
			client.gaveUp = true
			close(left)
		}
	}()
	var grace time.Duration
	if !c.world.Sleep(delay, left) { // the client may have left just before its sandbox ended
		grace = closeArrivesIn
	}
	_ = client.SetReadDeadline(time.Now().Add(grace))
	<-watched
	client.watching = false
}

// awaitClose reports that the connection has ended before the read deadline.
// What the client sends meanwhile stays in the buffer, and a full buffer ends the wait.
func (l *link) awaitClose() bool {
	for l.in.Buffered() < l.in.Size() {
		if _, err := l.in.Peek(l.in.Buffered() + 1); err != nil {
			return !errors.Is(err, os.ErrDeadlineExceeded)
		}
	}
	return false
}
