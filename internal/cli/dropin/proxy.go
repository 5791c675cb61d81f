package dropin

import (
	"net"
	"slices"
	"strings"
	"unicode"
)

// Ruby reads only the lower-case http_proxy, even for HTTPS.
var (
	proxyNames  = []string{"HTTPS_PROXY", "https_proxy", "HTTP_PROXY", "http_proxy"}
	bypassNames = []string{"NO_PROXY", "no_proxy"}
	// anyProxyNames are all by which the user can have a proxy.
	anyProxyNames = append([]string{"ALL_PROXY", "all_proxy"}, proxyNames...)
)

func (b *builder) proxy() {
	if !b.Isolated {
		b.variables = append(b.variables, b.proxyVariables()...)
	}
}

func (b *builder) proxyVariables() (variables []Variable) {
	for _, name := range proxyNames {
		variables = append(variables, Variable{name, "http://" + b.Addresses["http"]})
	}
	for _, name := range bypassNames {
		variables = append(variables, Variable{name, strings.Join(b.bypass(), ",")})
	}
	return variables
}

func (s Settings) bypass() []string {
	return strings.FieldsFunc(s.get("NO_PROXY")+","+s.get("no_proxy"), func(r rune) bool {
		return r == ',' || unicode.IsSpace(r)
	})
}

// bypass lists the hosts that go round the proxy: this machine, the server, and
// those of the user's that would not send a vendor's traffic to the real vendor.
func (b *builder) bypass() (direct []string) {
	for _, entry := range append([]string{"localhost", "127.0.0.1", "::1", b.URL.Hostname()}, b.Own.bypass()...) {
		if !b.coversVendor(entry) && !slices.Contains(direct, entry) {
			direct = append(direct, entry)
		}
	}
	return direct
}

// coversVendor errs on the safe side, since clients differ in how they match an entry of NO_PROXY.
func (b *builder) coversVendor(entry string) bool {
	suffix := strings.ToLower(strings.Trim(withoutPort(entry), "*."))
	return slices.ContainsFunc(b.Hosts(), func(host string) bool { return strings.HasSuffix(host, suffix) })
}

func withoutPort(entry string) string {
	if host, _, err := net.SplitHostPort(entry); err == nil {
		return host
	}
	return entry
}

// withoutOurProxy is a variable as a runtime with steered sockets sees it: the user's
// own, except that the user's proxy must not carry a request off to the real vendor.
func (b *builder) withoutOurProxy(name string) string {
	hasProxy := slices.ContainsFunc(anyProxyNames, func(name string) bool { return b.Own.get(name) != "" })
	if !hasProxy || !slices.Contains(bypassNames, name) || slices.Contains(b.Own.bypass(), "*") {
		return b.Own.get(name)
	}
	var direct []string
	for _, entry := range slices.Concat(b.Own.bypass(), []string{b.URL.Hostname()}, b.Hosts()) {
		if !slices.Contains(direct, entry) {
			direct = append(direct, entry)
		}
	}
	return strings.Join(direct, ",")
}
