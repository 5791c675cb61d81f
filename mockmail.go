// Package mockmail simulates five e-mail vendors in one server: eEvidence,
// Surenotify, Experian QAS, Everest and LINK Mobility.
//
// Start gives a Go program the same server that the mockmail command runs.
// Servers share nothing, so a process can have many. For tests, package
// mockmailtest adds helpers.
package mockmail

import (
	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/front/server"
)

// Server is a running mockmail.
type Server struct {
	URL      string // the base URL of every vendor's HTTP API, and the proxy: http://127.0.0.1:8780
	HTTPSURL string // the same over TLS
	SFTPAddr string // QAS's batch service, as host:port
	SMTPAddr string // where eEvidence takes mail, as host:port
	// SMTPSAddr is the same with TLS from the first byte. It is empty unless Options.SMTPSPort is set.
	SMTPSAddr string

	running *server.Server
}

// Start returns a server once all its ports listen.
func Start(options Options) (*Server, error) {
	running, err := server.Start(options.config())
	if err != nil {
		return nil, err
	}
	at := running.Addresses
	return &Server{
		URL: at.HTTP, HTTPSURL: at.HTTPS, SFTPAddr: at.SFTP, SMTPAddr: at.SMTP, SMTPSAddr: at.SMTPS, running: running,
	}, nil
}

// CACert is the certificate, in PEM, that a client trusts to verify the server.
func (s *Server) CACert() []byte { return s.running.CACert() }

// Close stops the server, cancels all that is pending, and waits for that.
func (s *Server) Close() error {
	if s.running != nil {
		s.running.Close()
	}
	return nil
}

func (o Options) config() server.Config {
	c := server.Config{
		Host: o.Host, PublicURL: o.PublicURL, Aliases: o.Aliases,
		HTTPPort: o.HTTPPort, HTTPSPort: o.HTTPSPort, SFTPPort: o.SFTPPort,
		SMTPPort: o.SMTPPort, SMTPSPort: o.SMTPSPort,
		Scenarios: o.Scenarios, ScenarioText: o.ScenarioText, Seed: o.Seed, AllSandboxes: o.AllSandboxes,
		StateDir: o.StateDir, CACertFile: o.CACertFile, CAKeyFile: o.CAKeyFile,
		TLSNames: o.TLSNames, NoSTARTTLS: o.NoSTARTTLS,
		Token: o.Token, AllowHosts: o.AllowHosts, AllowOrigins: o.AllowOrigins,
		AllowCallbackHosts: o.AllowCallbackHosts,
		CallbackCAFiles:    o.CallbackCAFiles,
		Log:                o.Log, LogFormat: o.LogFormat, Limits: limits.Limits(o.Limits),
	}
	if o.OnFinding != nil {
		c.Observers = []sandbox.Observer{findingObserver{hear: o.OnFinding}}
	}
	return c
}

// findingObserver is Options.OnFinding as a sandbox.Observer.
type findingObserver struct {
	sandbox.Deaf
	hear func(Finding)
}

func (o findingObserver) Finding(box string, f *journal.Finding) {
	if f.Severity == journal.Error {
		o.hear(Finding{box, f.Vendor, string(f.Code), f.Message, f.Remedy})
	}
}
