// Package simkit is the contract between a vendor's simulator and the server around it.
package simkit

import (
	"crypto/tls"
	"net"
	"net/http"
	"slices"

	"github.com/mockmail/mockmail/internal/base/budget"
	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/base/statedir"
	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/engine/rule"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/simkit/controlapi"
)

// Simulator is one vendor.
type Simulator struct {
	sandbox.Vendor
	Title      string   // the vendor's own name for itself
	Prefixes   []string // the paths that are its own on the shared base URL
	Routes     []Route
	OpenAPI    []byte            // its HTTP API, as YAML
	Rules      []journal.Rule    // the kinds of finding that are its own
	CORS       bool              // pages of any origin may call it
	Remedies   map[string]string // the usual one here for a rule of explore, where this vendor has its own
	BodyFactor int               // how many times its size a request's body takes while it is handled; 4 if zero

	// Credential picks from a request the one of Section.Keys that it bears, or "".
	Credential func(x *Exchange) string
	// Account names the account whose credential a request bears, or is "". It checks no password.
	Account func(x *Exchange) string
	// Deny answers as the vendor answers a wrong credential.
	Deny func(x *Exchange)
	// Unrouted answers a request that no route takes. The methods are those
	// that its path does take.
	Unrouted func(x *Exchange, methods []string)
	// Refuse answers with a status that a fault or a limit asks for, in the vendor's envelope.
	Refuse func(x *Exchange, status int, cause string)
	// Sample is a request that works, for the banner and the dashboard.
	Sample func(w *sandbox.World, recipient string) Sample
	Tour   Tour
	// Hook registers a receiver for the first account, if the vendor has callbacks. An error blames the request.
	Hook func(tx *sandbox.Tx, w Webhook) error

	Control []controlapi.Route // additions to the control API
	Port    *Port              // a protocol beside HTTP

	addedHosts []string
}

// Route is one endpoint.
type Route struct {
	Method    string
	Path      string // a gorilla/mux template
	Operation string // its name in faults and the journal
	Handle    func(x *Exchange)
	Sends     bool // it takes mail, which counts against a quota
	// Mails lists those that a request is about, for faults that ask.
	Mails func(x *Exchange) []rule.Mail
}

// Sample is an HTTP request, or for a vendor that takes mail by SMTP, a mail.
type Sample struct {
	Method string
	Path   string
	Header map[string]string
	Body   []byte

	MailFrom string // not empty for SMTP, with Body as the mail
}

// HTTPHeader is the sample's header as net/http has it.
func (s Sample) HTTPHeader() http.Header {
	header := http.Header{}
	for name, value := range s.Header {
		header.Set(name, value)
	}
	return header
}

// Port is a listener that a simulator serves itself.
type Port struct {
	Protocol   string   // "smtp" or "sftp": its name in flags and addresses
	Hosts      []string // the names under which the real vendor has it
	Numbers    []int    // and the ports
	Operations []string // as the journal names them
	Busy       string   // what a client reads when the port has too many connections
	// Serve returns once l and its connections are closed and their work has ended.
	Serve func(l net.Listener)
}

// Env is the server, as far as a simulator sees it. It is filled in before the
// first request, but not yet when the simulator is made.
type Env struct {
	Sandboxes *sandbox.Registry
	Limits    limits.Limits
	Memory    *budget.Budget
	State     *statedir.Dir
	STARTTLS  *tls.Config         // nil if it is not to be offered
	Hosts     map[string][]string // those of each Port, by protocol
	Ports     map[string]int      // by protocol
}

// Describe completes what the engine knows of s from its routes.
func (s *Simulator) Describe() sandbox.Vendor {
	v := s.Vendor
	seen := map[string]bool{}
	for _, r := range s.Routes {
		if !seen[r.Operation] {
			v.Operations, seen[r.Operation] = append(v.Operations, r.Operation), true
		}
	}
	v.Sends = v.Backfill != nil
	return v
}

// Named reports whether word is the name of s, or another word for it.
func (s *Simulator) Named(word string) bool {
	return word == s.Name || slices.Contains(s.Aliases, word)
}

// AddHost gives s another host name, on all its protocols.
func (s *Simulator) AddHost(host string) {
	if !slices.Contains(s.Hosts, host) {
		s.addedHosts = append(s.addedHosts, host)
	}
	s.Hosts = with(s.Hosts, host)
	if s.Port != nil {
		s.Port.Hosts = with(s.Port.Hosts, host)
	}
}

// IsRealHost reports whether the real vendor serves HTTP under a name. One from AddHost may be anybody's.
func (s *Simulator) IsRealHost(host string) bool {
	return slices.Contains(s.Hosts, host) && !slices.Contains(s.addedHosts, host)
}

// AllHosts lists its names on any protocol.
func (s *Simulator) AllHosts() []string {
	if s.Port == nil {
		return s.Hosts
	}
	return with(s.Hosts, s.Port.Hosts...)
}

// with adds to a copy of hosts those that it lacks.
func with(hosts []string, more ...string) []string {
	hosts = slices.Clone(hosts)
	for _, host := range more {
		if !slices.Contains(hosts, host) {
			hosts = append(hosts, host)
		}
	}
	return hosts
}
