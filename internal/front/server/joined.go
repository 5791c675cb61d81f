package server

import (
	"errors"
	"net"
	"sync"
)

// joined is several listeners as one, so that a port has one server and one bound on its connections.
type joined struct {
	sockets  []net.Listener
	arrivals chan arrival
	closed   chan struct{}
	closing  sync.Once
	running  sync.WaitGroup
}

type arrival struct {
	conn net.Conn
	err  error
}

func join(sockets ...net.Listener) net.Listener {
	j := &joined{sockets: sockets, arrivals: make(chan arrival), closed: make(chan struct{})}
	for _, socket := range sockets {
		j.running.Go(func() { j.relay(socket) })
	}
	return j
}

func (j *joined) relay(socket net.Listener) {
	for {
		conn, err := socket.Accept()
		select {
		case j.arrivals <- arrival{conn, err}:
		case <-j.closed:
			if err == nil {
				_ = conn.Close()
			}
			return
		}
	}
}

// Accept implements net.Listener.
func (j *joined) Accept() (net.Conn, error) {
	select {
	case next := <-j.arrivals:
		return next.conn, next.err
	case <-j.closed:
		return nil, net.ErrClosed
	}
}

// Close implements net.Listener.
func (j *joined) Close() (err error) {
	j.closing.Do(func() {
		close(j.closed)
		for _, socket := range j.sockets {
			err = errors.Join(err, socket.Close())
		}
		j.running.Wait()
	})
	return err
}

// Addr is that of the first listener.
func (j *joined) Addr() net.Addr { return j.sockets[0].Addr() }
