package mockmail

import (
	"io"
	"time"
)

// Options configure a server. The zero value is a silent one on free loopback
// ports that keeps nothing on disk. Set fields by name, since releases add more.
type Options struct {
	// Host is the address to bind: both 127.0.0.1 and ::1 if empty.
	Host string
	// The ports. 0 picks a free one.
	HTTPPort, HTTPSPort, SFTPPort, SMTPPort int
	// SMTPSPort, if set, serves SMTP with TLS from the first byte. new(0) picks a free one.
	SMTPSPort *int
	// PublicURL starts the links that are put into mail, in place of each request's own scheme and host.
	PublicURL string
	// Aliases are more host names of the vendors: {"smtp.example.com": "eevid"}.
	Aliases map[string]string

	// Scenarios are files, http(s) URLs or shipped names for the default sandbox.
	// Later ones lie over earlier ones. Files are read again when they change.
	Scenarios []string
	// ScenarioText is YAML or JSON that lies over them all.
	ScenarioText string
	// Seed overrides the scenario's.
	Seed *int64
	// AllSandboxes lays those scenarios under every new sandbox, less their accounts and credentials.
	AllSandboxes bool

	// StateDir keeps the CA, the SSH host keys and the DKIM key between runs.
	// If empty, they last as long as the server. So do those that cannot be read or
	// stored there, after one warning on standard error.
	StateDir string
	// CACertFile and CAKeyFile are a CA of your own, in PEM.
	CACertFile, CAKeyFile string
	// TLSNames are more host names and addresses for the certificate.
	TLSNames []string
	// NoSTARTTLS keeps SMTP plain, for a client that takes up any offer of TLS
	// and cannot be given a CA, such as smtp.SendMail.
	NoSTARTTLS bool

	// Token, if set, is required by the control API and the dashboard.
	Token string
	// AllowHosts are more names, or globs, under which those two answer.
	AllowHosts []string
	// AllowOrigins are the other sites whose pages may call the control API: origins
	// such as "http://localhost:3000", globs such as "https://*.example.com", or "*".
	AllowOrigins []string
	// AllowCallbackHosts are names, globs, addresses and networks that callbacks
	// may go to, beside loopback and private addresses and a container's host.
	AllowCallbackHosts []string
	// CallbackCAFiles are PEM files with certificates that HTTPS callbacks trust, beside the system's.
	CallbackCAFiles []string

	// Log gets the banner, and a line per request, step, callback and finding.
	Log io.Writer
	// LogFormat is "text", which is the default, or "json".
	LogFormat string
	// OnFinding hears each finding of every sandbox that is an error, not a warning. It may
	// be called from many goroutines, must return quickly, and must not call the server.
	OnFinding func(Finding)

	Limits Limits
}

// Limits bound what a server takes and keeps. Zero means the default.
// docs/limits.md describes each.
type Limits struct {
	BodyBytes    int // of one HTTP request
	Messages     int // kept per sandbox
	MessageBytes int // kept per sandbox
	Journal      int // requests, callbacks and findings kept per sandbox, each
	Sandboxes    int
	Waiters      int // control requests that block at one time
	Connections  int // per port
	Memory       int // of the whole server, in bytes; no bound by default

	SnapshotBytes int // of one that is restored, packed and unpacked

	SandboxIdle     time.Duration // until an unused sandbox is deleted
	CallbackTimeout time.Duration
}

// Finding is something that a vendor would not have told its customer.
type Finding struct {
	Sandbox string `json:"sandbox"`
	Vendor  string `json:"vendor"`
	Code    string `json:"code"` // stable; docs/findings.md lists them
	Message string `json:"message"`
	Remedy  string `json:"remedy"`
}
