package dropin

import (
	"fmt"
	"net"
	"net/netip"
	"slices"
	"strings"
)

// Route leads from an address of a real vendor to mockmail.
type Route struct {
	Host   string
	Port   int
	Marker netip.Addr // the loopback address that Host resolves to
	Target string     // host:port, or empty if that is not known
}

// markers is where the markers start, far from the loopback addresses that people use.
var markers = netip.MustParseAddr("127.77.0.0")

// Routes has one for each host and port of each vendor.
func (s Server) Routes() (routes []Route) {
	byHost, last := map[string]netip.Addr{}, markers
	for _, v := range s.Vendors {
		for _, service := range v.Services {
			if !byHost[service.Host].IsValid() {
				last = last.Next()
				byHost[service.Host] = last
			}
			routes = append(routes,
				Route{service.Host, service.Port, byHost[service.Host], s.Addresses[service.Protocol]})
		}
	}
	return routes
}

// Hosts lists the vendors' names.
func (s Server) Hosts() (hosts []string) {
	for _, r := range s.Routes() {
		if !slices.Contains(hosts, r.Host) {
			hosts = append(hosts, r.Host)
		}
	}
	return hosts
}

// resolverRules is for Chromium's --host-resolver-rules.
func (b *builder) resolverRules() string {
	var rules []string
	for _, r := range b.Routes() {
		if r.Port == 443 && !b.Isolated {
			rules = append(rules, "MAP "+r.Host+" "+r.Target)
		}
	}
	return strings.Join(rules, ",")
}

// steering is the file steering.tsv, which every hook reads from its own folder.
// It is tab-separated, since Ruby and Perl would have to load a library for JSON.
//
//	host      NAME         MARKER        the name resolves to this address
//	route     MARKER:PORT  HOST  PORT    a connection goes there instead; with no route, to a closed port
//	variable  NAME         OURS  THEIRS  a proxy variable, and what the runtime's own code is to see
//	proxy     HOST:PORT                  mockmail's proxy
//	relay     URL                        the Relay, if there is one
//
// Under isolation it is empty, and the hooks only add trust.
func (b *builder) steering() []byte {
	var table []byte
	row := func(fields ...string) {
		for i := range fields {
			fields[i] = strings.Join(strings.Fields(fields[i]), " ")
		}
		table = append(table, strings.Join(fields, "\t")+"\n"...)
	}
	if b.Isolated {
		return nil
	}
	for _, r := range b.Routes() {
		row("host", r.Host, r.Marker.String())
		if host, port, err := net.SplitHostPort(r.Target); err == nil {
			row("route", fmt.Sprintf("%s:%d", r.Marker, r.Port), host, port)
		}
	}
	for _, v := range b.proxyVariables() {
		row("variable", v.Name, v.Value, b.withoutOurProxy(v.Name))
	}
	row("proxy", b.Addresses["http"])
	if b.Relay != "" {
		row("relay", b.Relay)
	}
	return table
}
