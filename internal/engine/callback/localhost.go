package callback

import (
	"context"
	"net"
	"strings"
)

// isLocalhost reports a name that RFC 6761 reserves for loopback: localhost, and every name under it.
func isLocalhost(host string) bool {
	return strings.HasSuffix("."+strings.TrimSuffix(strings.ToLower(host), "."), ".localhost")
}

// dialLoopback tries both of its addresses, and asks no resolver.
func dialLoopback(ctx context.Context, dialer *net.Dialer, network, port string) (net.Conn, error) {
	conn, err := dialer.DialContext(ctx, network, net.JoinHostPort("127.0.0.1", port))
	if err == nil {
		return conn, nil
	}
	if conn, err := dialer.DialContext(ctx, network, net.JoinHostPort("::1", port)); err == nil {
		return conn, nil
	}
	return nil, err // that of IPv4, since IPv6 may just be off
}
