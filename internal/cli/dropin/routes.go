package dropin

import (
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
