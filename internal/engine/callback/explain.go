package callback

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/mockmail/mockmail/internal/engine/journal"
)

const (
	containerHint = " If mockmail runs in a container, " +
		"localhost is that container: use the receiver's service name or host.docker.internal."
	refuseForgery   = "Have the receiver refuse a wrong signature with a 4xx status, such as 401."
	trustReceiver   = "Start mockmail with --callback-ca FILE, where FILE has that certificate or its CA's, in PEM."
	acceptHandshake = "Have the receiver offer TLS 1.2 or later for that host name, and ask for no client certificate."
	registerHTTPS   = "Register the URL with https://, or with the receiver's port for plain HTTP."
)

// explain turns a failed attempt into a finding that names its cause.
func explain(c *Callback, r result) *journal.Finding {
	if r.refused {
		return guarded.Found("the %s callback to %s was refused: %s", c.Event, c.URL, r.Error)
	}
	name := c.Event + " callback"
	if c.Forged() {
		name = "wrongly signed " + name
	}
	if r.Status != 0 {
		detail, remedy := explainStatus(c, r)
		return receiverFailed.WithRemedy(remedy).Found("%s answered the %s with %d%s", c.URL, name, r.Status, detail)
	}
	target, _ := url.Parse(c.URL) // CheckURL has passed it
	if !r.connected {
		cause, remedy := explainNoConnection(target, r)
		return unreachable.WithRemedy(remedy).Found("the %s could not reach %s: %s", name, c.URL, cause)
	}
	cause, remedy := explainNoAnswer(c, target, r)
	return unreachable.WithRemedy(remedy).Found("the %s to %s failed: %s", name, c.URL, cause)
}

// wantsTLS is what the TLS ports of Go, nginx and Apache answer to plain HTTP.
var wantsTLS = regexp.MustCompile(`HTTP request (was sent )?to (an )?HTTPS|plain HTTP to an SSL-enabled`)

// wentWrong reports an attempt that deserves a finding. A 4xx status is the right answer to a wrong signature.
func (c *Callback) wentWrong(a Attempt) bool {
	rejectsForgery := a.Status/100 == 4 && c.Forged() && !wantsTLS.MatchString(a.Reply)
	return !a.Acknowledged() && !rejectsForgery
}

func explainStatus(c *Callback, r result) (detail, remedy string) {
	switch {
	case wantsTLS.MatchString(r.Reply):
		return ", since that port speaks TLS and the URL has http://", registerHTTPS
	case r.Status/100 == 3 && r.location != "":
		return ", a redirect to " + r.location,
			"Redirects are not followed. Register the final URL, or exempt the route from the rule that redirects."
	case c.Forged():
		return "", refuseForgery
	case r.Status == http.StatusUnauthorized, r.Status == http.StatusForbidden:
		return "", "The callback is genuine, so have the receiver answer with a 2xx status. " +
			"Check the key or login that it verifies, and exempt the route from CSRF protection."
	case r.Status == http.StatusNotFound, r.Status == http.StatusMethodNotAllowed:
		return "", "Check that the receiver has a route for POST at that path, and have it answer with a 2xx status."
	}
	return "", receiverFailed.Remedy
}

// explainNoConnection is for an attempt that failed before the callback was written.
func explainNoConnection(target *url.URL, r result) (cause, remedy string) {
	var (
		certificate *tls.CertificateVerificationError
		lookup      *net.DNSError
		socket      *net.OpError
	)
	switch {
	case errors.As(r.err, &certificate):
		return explainCertificate(target.Hostname(), certificate)
	case errors.As(r.err, new(tls.RecordHeaderError)):
		return "that port does not speak TLS, and the URL has https://.",
			"Register the URL with http://, or with the receiver's port for TLS."
	case errors.As(r.err, &lookup):
		return fmt.Sprintf("the name %s does not resolve (%s).", target.Hostname(), lookup.Err),
			"Use a host name that resolves where mockmail runs. A name under .localhost always does."
	case errors.As(r.err, &socket) && socket.Op == "remote error":
		return fmt.Sprintf("the receiver refused the TLS handshake (%v).", socket.Err), acceptHandshake
	case r.handshaking:
		return fmt.Sprintf("the receiver took the connection, but did not finish the TLS handshake (%s).", r.Error),
			"If that port speaks plain HTTP, register the URL with http://. Otherwise check its TLS settings."
	case r.timedOut:
		return fmt.Sprintf("no connection came about (%s).", r.Error),
			"Check the host and port in the URL, and that no firewall is in the way."
	}
	cause = r.Error + "."
	if ip, _ := netip.ParseAddr(target.Hostname()); ip.IsLoopback() || isLocalhost(target.Hostname()) {
		cause += containerHint
	}
	return cause, unreachable.Remedy
}

func explainCertificate(host string, failure *tls.CertificateVerificationError) (cause, remedy string) {
	leaf := failure.UnverifiedCertificates[0]
	certificate := fmt.Sprintf("its certificate (subject %q, issuer %q)", leaf.Subject, leaf.Issuer)
	const thenTrust = " Unless the system trusts its CA, name it in --callback-ca FILE."
	switch now := time.Now(); {
	case now.After(leaf.NotAfter):
		return fmt.Sprintf("%s expired at %s.", certificate, leaf.NotAfter.Format(time.RFC3339)),
			"Give the receiver a new certificate." + thenTrust
	case now.Before(leaf.NotBefore):
		return fmt.Sprintf("%s is not valid before %s.", certificate, leaf.NotBefore.Format(time.RFC3339)),
			"Give the receiver a certificate that is valid by the real clock, not the sandbox's." + thenTrust
	case errors.As(failure.Err, new(x509.HostnameError)):
		return fmt.Sprintf("%s is not for %s: %s.", certificate, host, describeNames(leaf)),
			"Use one of its names in the URL, or make a certificate with that host in subjectAltName." + thenTrust
	case !errors.As(failure.Err, new(x509.UnknownAuthorityError)):
		return fmt.Sprintf("%s is not accepted: %v.", certificate, failure.Err),
			"Give the receiver a valid certificate for a TLS server." + thenTrust
	case slices.Equal(leaf.RawSubject, leaf.RawIssuer):
		return certificate + " is self-signed, and not trusted.", trustReceiver
	}
	return certificate + " is signed by a CA that is not trusted.", trustReceiver
}

func describeNames(certificate *x509.Certificate) string {
	names := slices.Clone(certificate.DNSNames)
	for _, ip := range certificate.IPAddresses {
		names = append(names, ip.String())
	}
	if len(names) == 0 {
		return "it has no subjectAltName, and the common name does not count"
	}
	return "it is for " + strings.Join(names, ", ")
}

// explainNoAnswer is for an attempt that had a connection, and got no HTTP status on it.
func explainNoAnswer(c *Callback, target *url.URL, r result) (cause, remedy string) {
	var socket *net.OpError
	switch {
	case r.timedOut:
		return r.Error + ".",
			"Have the receiver answer first and do slow work afterwards, or raise --callback-timeout."
	case errors.As(r.err, &socket) && socket.Op == "remote error": // TLS 1.3 refuses a client after the handshake
		return fmt.Sprintf("the receiver refused the TLS connection (%v).", socket.Err), acceptHandshake
	case strings.Contains(r.Error, `"\x15\x03`): // net/http quotes the start of a TLS alert, and has no type for it
		return "that port speaks TLS, and the URL has http://.", registerHTTPS
	case strings.Contains(r.Error, "malformed"):
		return fmt.Sprintf("the answer is not HTTP/1 (%s).", r.Error),
			"Check that the port in the URL is the receiver's, and have the receiver answer in HTTP/1.1."
	}
	reason := r.err
	if socket != nil {
		reason = socket.Err // without the local port, so that a summary can count equal findings
	}
	cause = fmt.Sprintf("the receiver closed the connection without an answer (%v).", reason)
	remedy = "Look for a crash in the receiver's log, and have it answer with a 2xx status."
	if c.Forged() {
		remedy = refuseForgery
	}
	if target.Scheme == "http" { // OpenSSL and Node hang up on plain text
		remedy += " If that port speaks TLS, register the URL with https://."
	}
	return cause, remedy
}
