package address

import "golang.org/x/net/idna"

// ASCIIDomain is a domain as the DNS has it. One that cannot be written so stays as it is.
func ASCIIDomain(domain string) string {
	if IsASCII(domain) {
		return domain
	}
	if ascii, err := idna.Lookup.ToASCII(domain); err == nil {
		return ascii
	}
	return domain
}

// WithASCIIDomain makes an address all ASCII if only its domain keeps it from that, as mail programs do.
func WithASCIIDomain(addr string) string {
	if local, domain := Split(addr); IsASCII(local) && !IsASCII(domain) {
		return local + "@" + ASCIIDomain(domain)
	}
	return addr
}
