package isolate

import (
	"context"
	"fmt"
	"net"
	"net/netip"
	"slices"

	"github.com/mockmail/mockmail/internal/cli/dropin"
)

// forward leads from an address inside to one outside.
type forward struct {
	inside  netip.AddrPort
	outside string
}

// layout is the network inside.
type layout struct {
	forwards  []forward
	names     []hostEntry
	addresses []netip.Addr // that loopback needs beside its own
}

type hostEntry struct {
	name string
	ip   netip.Addr
}

func (l *layout) name(name string, ip netip.Addr) {
	if entry := (hostEntry{name, ip}); !slices.Contains(l.names, entry) {
		l.names = append(l.names, entry)
	}
}

func (l *layout) forward(ip netip.Addr, port int, outside string) {
	inside := netip.AddrPortFrom(ip, uint16(port))
	if !slices.ContainsFunc(l.forwards, func(f forward) bool { return f.inside == inside }) {
		l.forwards = append(l.forwards, forward{inside, outside})
	}
}

var loopback = netip.MustParseAddr("127.0.0.1")

func (s Spec) layout(ctx context.Context) (l layout, err error) {
	// With no address but 127.0.0.1, glibc takes a machine to have no IPv4, and some lookups fail.
	l.addresses = []netip.Addr{s.Routes[0].Marker}
	for _, r := range s.Routes {
		l.name(r.Host, r.Marker)
		l.forward(r.Marker, r.Port, r.Target)
	}
	for _, addr := range s.Own {
		own := netip.MustParseAddrPort(addr)
		l.forward(own.Addr(), int(own.Port()), addr)
	}
	for _, r := range s.Reached {
		if slices.ContainsFunc(s.Routes, func(route dropin.Route) bool { return route.Host == r.Host }) {
			return l, fmt.Errorf("--reach %s: that is a vendor's host, which always leads to mockmail", r)
		}
		if err := l.reach(ctx, r); err != nil {
			return l, fmt.Errorf("--reach %s: %w", r, err)
		}
	}
	return l, nil
}

// reach gives a host the address inside that it has outside, so that a callback to it works too.
func (l *layout) reach(ctx context.Context, r Reach) error {
	if isLocalhost(r.Host) {
		r.Host = "localhost" // the resolver outside may not know the names under it
	}
	if r.Host == "localhost" || r.Host == "::1" {
		l.forward(loopback, r.Port, r.String())
		l.forward(netip.IPv6Loopback(), r.Port, r.String())
		return nil
	}
	found, err := net.DefaultResolver.LookupNetIP(ctx, "ip4", r.Host)
	if err != nil {
		return fmt.Errorf("it needs an IPv4 address: %w", err)
	}
	ip := found[0].Unmap()
	if ip.String() != r.Host {
		l.name(r.Host, ip)
	}
	if !ip.IsLoopback() && !ip.IsUnspecified() && !slices.Contains(l.addresses, ip) {
		l.addresses = append(l.addresses, ip)
	}
	l.forward(ip, r.Port, r.String())
	return nil
}
