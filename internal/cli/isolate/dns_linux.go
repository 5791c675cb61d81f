package isolate

import (
	"net"

	"golang.org/x/net/dns/dnsmessage"

	"github.com/mockmail/mockmail/internal/simkit"
)

// serveDNS answers inside for the clients that pass over /etc/hosts, until conn is closed.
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
	for _, entry := range names {
		if entry.name != simkit.HostName(question.Name.String()) {
			continue
		}
		reply.RCode = dnsmessage.RCodeSuccess
		if question.Type == dnsmessage.TypeA {
			reply.Answers = append(reply.Answers, dnsmessage.Resource{
				Header: dnsmessage.ResourceHeader{Name: question.Name, Class: dnsmessage.ClassINET, TTL: 60},
				Body:   &dnsmessage.AResource{A: entry.ip.As4()},
			})
		}
	}
	return reply
}
