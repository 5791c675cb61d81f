package server

import (
	"fmt"
	"net"
	"strconv"
	"strings"

	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/simkit"
)

const (
	loopback  = "127.0.0.1"
	loopback6 = "::1"
	// freePortTries is how often a free port of IPv4 may turn out to be taken in IPv6.
	freePortTries = 20
)

// reachable is a host at which a server that binds the given one can be reached.
func reachable(bound string) string {
	bound = strings.Trim(bound, "[]")
	if bound == "" || net.ParseIP(bound).IsUnspecified() {
		return loopback
	}
	return bound
}

func (s *Server) bind(ports []*simkit.Port) (listeners []net.Listener, err error) {
	o := &s.config
	numbers := map[string]int{"http": o.HTTPPort, "https": o.HTTPSPort, "sftp": o.SFTPPort, "smtp": o.SMTPPort}
	if o.SMTPSPort != nil {
		numbers["smtps"] = *o.SMTPSPort
	}
	s.env.Ports, s.env.Hosts = map[string]int{}, map[string][]string{}
	for _, port := range ports {
		raw, err := openPort(strings.Trim(o.Host, "[]"), numbers[port.Protocol])
		if err != nil {
			return nil, fmt.Errorf("cannot serve %s: %w; "+
				"choose another port with --%s-port (0 picks a free one), or another address with --host",
				strings.ToUpper(port.Protocol), err, port.Protocol)
		}
		l := limits.Listen(raw, s.env.Limits.Connections, port.Busy)
		listeners = append(listeners, l)
		s.env.Ports[port.Protocol] = portOf(raw)
		s.env.Hosts[port.Protocol] = port.Hosts
		s.closers = append([]func(){l.Shut}, s.closers...) // no request comes in while the rest closes
	}
	return listeners, nil
}

// openPort listens at the host, or without one, at both addresses that "localhost" can mean.
func openPort(host string, number int) (net.Listener, error) {
	if host != "" {
		return listenAt(host, number)
	}
	for try := 1; ; try++ {
		v4, err := listenAt(loopback, number)
		if err != nil {
			return nil, err
		}
		v6, err := listenAt(loopback6, portOf(v4))
		if err == nil {
			return join(v4, v6), nil
		}
		if !hasIPv6() {
			return v4, nil
		}
		_ = v4.Close() // a client of "localhost" could reach the other program
		if number != 0 || try == freePortTries {
			return nil, err
		}
	}
}

// hasIPv6 tries it out, since each system has its own errors for a protocol that is off.
func hasIPv6() bool {
	probe, err := listenAt(loopback6, 0)
	if err == nil {
		_ = probe.Close()
	}
	return err == nil
}

func listenAt(host string, number int) (net.Listener, error) {
	return net.Listen("tcp", net.JoinHostPort(host, strconv.Itoa(number)))
}

func portOf(l net.Listener) int { return l.Addr().(*net.TCPAddr).Port }
