package callback

import (
	"net"
	"sync"
	"time"
)

// A receiver may answer and hang up without "Connection: close". A callback that is then written to the same
// connection fails just like one that the receiver has read and dropped, so it can neither be blamed on the
// receiver nor be sent again at once. Therefore each callback has a connection of its own, except under a load
// that would use up the system's ports: then one connection is left idle, and if the receiver keeps that one
// open, connections to it are reused.
const (
	callbacksBeforeTrial = 1000
	trialLasts           = idleTimeout / 2
)

// connectionUse is how a callback gets its connection.
type connectionUse int

const (
	ownConnection connectionUse = iota
	trialConnection
	sharedConnection
)

// reuse decides for each receiver whether connections to it are reused. It is safe for concurrent use.
type reuse struct {
	mu        sync.Mutex
	receivers map[string]*receiver // by scheme, host and port
}

type receiver struct {
	callbacks int      // since the last trial began
	trial     net.Conn // the idle connection, during a trial
	idleSince time.Time
	keepsOpen bool
}

// choose counts a callback to origin, and returns how it is to get its connection.
func (r *reuse) choose(origin string, now time.Time) connectionUse {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.receivers == nil {
		r.receivers = map[string]*receiver{}
	}
	to := r.receivers[origin]
	if to == nil {
		to = new(receiver)
		r.receivers[origin] = to
	}
	if to.trial != nil && now.Sub(to.idleSince) >= trialLasts {
		to.keepsOpen, to.trial = isOpen(to.trial), nil
	}
	to.callbacks++
	switch {
	case to.keepsOpen:
		return sharedConnection
	case to.callbacks > callbacksBeforeTrial && to.trial == nil:
		to.callbacks = 0
		return trialConnection
	}
	return ownConnection
}

// beginTrial takes the connection on which a trial's callback has been answered.
func (r *reuse) beginTrial(origin string, conn net.Conn, now time.Time) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.receivers[origin] = &receiver{trial: conn, idleSince: now}
}

// stop goes back to a connection for each callback.
func (r *reuse) stop(origin string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	delete(r.receivers, origin)
}

// isOpen relies on the transport, which closes an idle connection as soon as the receiver does.
func isOpen(conn net.Conn) bool { return conn.SetDeadline(time.Time{}) == nil }
