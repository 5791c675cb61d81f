package callback

import (
	"context"
	"fmt"
	"net"
	"net/netip"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/mockmail/mockmail/internal/mail/address"
)

// Guard decides where callbacks may go, so that a webhook URL copied from
// production never receives a fake bounce. It judges the address being
// dialled, so no DNS answer can lead round it.
type Guard struct {
	// Then, if set, gets each socket that may connect, as net.Dialer's Control does.
	Then func(network, address string, socket syscall.RawConn) error

	names    []address.Pattern
	networks []netip.Prefix
}

// NewGuard allows loopback and private addresses, and the given host names
// (globs), addresses and networks.
func NewGuard(allowed []string) (*Guard, error) {
	g := &Guard{}
	for _, entry := range allowed {
		if network, err := netip.ParsePrefix(entry); err == nil {
			g.networks = append(g.networks, network)
		} else if ip, err := netip.ParseAddr(entry); err == nil {
			g.networks = append(g.networks, netip.PrefixFrom(ip, ip.BitLen()))
		} else if entry == "" || strings.ContainsAny(entry, ":/ ") {
			return nil, fmt.Errorf("%q is not a host name, an address or a network such as 203.0.113.0/24", entry)
		} else {
			g.names = append(g.names, address.Compile(entry))
		}
	}
	return g, nil
}

type refusal struct{ why string }

func (r *refusal) Error() string { return r.why }

// Check says why a callback to host may not go to ip.
func (g *Guard) Check(host string, ip netip.Addr) error {
	ip = ip.Unmap().WithZone("")
	switch {
	// Cloud metadata services live on link-local addresses, and on this private one.
	case ip.IsLinkLocalUnicast(), ip.IsMulticast(), ip == netip.MustParseAddr("fd00:ec2::254"):
		return &refusal{fmt.Sprintf("%s is a link-local, multicast or metadata address, and no flag allows those", ip)}
	case ip.IsLoopback(), ip.IsPrivate(), ip.IsUnspecified(),
		slices.ContainsFunc(g.networks, func(n netip.Prefix) bool { return n.Contains(ip) }),
		slices.ContainsFunc(g.names, func(p address.Pattern) bool { return p.Match(host) }):
		return nil
	}
	return &refusal{fmt.Sprintf("%s is neither a loopback nor a private address", ip)}
}

// control runs for each address that host resolves to, before a packet is sent.
func (g *Guard) control(host string) func(network, target string, _ syscall.RawConn) error {
	return func(network, target string, socket syscall.RawConn) error {
		peer, err := netip.ParseAddrPort(target)
		if err != nil {
			return &refusal{fmt.Sprintf("cannot judge the address %q", target)}
		}
		if err := g.Check(host, peer.Addr()); err != nil || g.Then == nil {
			return err
		}
		return g.Then(network, target, socket)
	}
}

func (g *Guard) dial(ctx context.Context, network, target string) (net.Conn, error) {
	host, _, _ := net.SplitHostPort(target) // the transport always adds a port
	dialer := net.Dialer{Control: g.control(host), Timeout: time.Minute}
	return dialer.DialContext(ctx, network, target)
}
