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
	metadata []netip.Prefix
	host     containerHost
}

// NewGuard allows loopback and private addresses, a container's host, and the
// given host names (globs), addresses and networks.
func NewGuard(allowed []string) (*Guard, error) {
	g := &Guard{metadata: metadataNetworks(), host: containerHost{resolve: net.DefaultResolver.LookupNetIP}}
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
	ip = plain(ip)
	switch {
	case ip.IsMulticast(), within(g.metadata, ip):
		return &refusal{fmt.Sprintf("%s is a multicast or a cloud's metadata address, and no flag allows those", ip)}
	case ip.IsLoopback(), ip.IsPrivate(), ip.IsUnspecified(),
		!ip.IsLinkLocalUnicast() && g.lists(host, ip),
		g.host.has(ip): // last, since it may ask DNS
		return nil
	case ip.IsLinkLocalUnicast():
		return &refusal{fmt.Sprintf("%s is link-local and not the container's host, and no flag allows that", ip)}
	}
	return &refusal{fmt.Sprintf("%s is neither a loopback nor a private address", ip)}
}

func (g *Guard) lists(host string, ip netip.Addr) bool {
	return within(g.networks, ip) || slices.ContainsFunc(g.names, func(p address.Pattern) bool { return p.Match(host) })
}

func within(networks []netip.Prefix, ip netip.Addr) bool {
	return slices.ContainsFunc(networks, func(n netip.Prefix) bool { return n.Contains(ip) })
}

// plain gives each address one spelling.
func plain(ip netip.Addr) netip.Addr { return ip.Unmap().WithZone("") }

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
	host, port, _ := net.SplitHostPort(target) // the transport always adds a port
	dialer := &net.Dialer{Control: g.control(host), Timeout: time.Minute}
	if isLocalhost(host) {
		return dialLoopback(ctx, dialer, network, port)
	}
	return dialer.DialContext(ctx, network, target)
}
