package isolate

import (
	"net"
	"net/netip"
	"strings"

	"golang.org/x/net/dns/dnsmessage"

	"github.com/mockmail/mockmail/internal/simkit"
)

// serveDNS answers inside until conn is closed: for the clients that pass over /etc/hosts, and for the names
// under .localhost, which that file cannot list.
func serveDNS(conn net.PacketConn, names []hostEntry) {
	for packet := make([]byte, 4096); ; {
		size, client, err := conn.ReadFrom(packet)
		if err != nil {
			return
		}
		var query dnsmessage.Message
		if query.Unpack(packet[:size]) != nil || len(query.Questions) != 1 {
			continue
		}
		if reply, err := answer(query, names).Pack(); err == nil {
			_, _ = conn.WriteTo(reply, client) // a client that gets none asks again
		}
	}
}

func answer(query dnsmessage.Message, names []hostEntry) *dnsmessage.Message {
	reply := &dnsmessage.Message{Questions: query.Questions, Header: dnsmessage.Header{
		ID: query.ID, Response: true, Authoritative: true, RecursionAvailable: true, RCode: dnsmessage.RCodeNameError,
	}}
	question := query.Questions[0]
	header := dnsmessage.ResourceHeader{Name: question.Name, Class: dnsmessage.ClassINET, TTL: 60}
	for _, ip := range addressesOf(simkit.HostName(question.Name.String()), names) {
		reply.RCode = dnsmessage.RCodeSuccess
		switch {
		case question.Type == dnsmessage.TypeA && ip.Is4():
			reply.Answers = append(reply.Answers,
				dnsmessage.Resource{Header: header, Body: &dnsmessage.AResource{A: ip.As4()}})
		case question.Type == dnsmessage.TypeAAAA && ip.Is6():
			reply.Answers = append(reply.Answers,
				dnsmessage.Resource{Header: header, Body: &dnsmessage.AAAAResource{AAAA: ip.As16()}})
		}
	}
	return reply
}

func addressesOf(name string, names []hostEntry) (addresses []netip.Addr) {
	for _, entry := range names {
		if entry.name == name {
			addresses = append(addresses, entry.ip)
		}
	}
	if addresses == nil && isLocalhost(name) {
		return []netip.Addr{loopback, netip.IPv6Loopback()}
	}
	return addresses
}

// isLocalhost reports whether a name always means this machine (RFC 6761).
func isLocalhost(name string) bool {
	return name == "localhost" || strings.HasSuffix(name, ".localhost")
}
