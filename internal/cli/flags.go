package cli

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/mockmail/mockmail"
	"github.com/mockmail/mockmail/internal/statedir"
)

// Where serve listens, and so where env and health look.
const (
	defaultHost     = "127.0.0.1"
	defaultHTTPPort = "8780"
)

// serverFlags are those that serve and run share.
func serverFlags(o *mockmail.Options) []flag {
	l := &o.Limits
	return []flag{
		{group: "Scenario", name: "scenario", holds: "FILE-OR-NAME", set: fileList(&o.Scenarios), help: "A file, a URL or a shipped name. Repeat it, or use commas; later ones lie over earlier ones."},
		{group: "Scenario", name: "scenario-text", holds: "YAML", set: text(&o.ScenarioText), help: "A scenario written out, which lies over the others."},
		{group: "Scenario", name: "seed", holds: "N", set: optionalNumber(&o.Seed), help: "Overrides the scenario's seed. Random if neither has one."},

		{group: "Keys", name: "state-dir", holds: "DIR", set: text(&o.StateDir), help: "Keeps the CA and the other keys between runs. A folder in the user's cache by default."},
		{group: "Keys", name: "ca-cert", holds: "FILE", set: text(&o.CACertFile), help: "The certificate of your own CA, in PEM."},
		{group: "Keys", name: "ca-key", holds: "FILE", set: text(&o.CAKeyFile), help: "Its private key, in PEM."},
		{group: "Keys", name: "tls-name", holds: "NAME,...", set: list(&o.TLSNames), help: "Another name or address for the certificate."},
		{group: "Keys", name: "no-starttls", set: onOff(&o.NoSTARTTLS), help: "Keep SMTP plain, for a client that cannot be given a CA."},

		{group: "Access", name: "token", holds: "TOKEN", set: text(&o.Token), help: "Makes the control API and the dashboard require this token."},
		{group: "Access", name: "allow-host", holds: "NAME,...", set: list(&o.AllowHosts), help: "Another name or glob under which they answer."},
		{group: "Access", name: "allow-callback-host", holds: "HOST,...", set: list(&o.AllowCallbackHosts), help: "A name, glob, address or network that callbacks may go to, beside loopback and private ones."},

		{group: "Output", name: "log-format", fallback: "text", set: oneOf(&o.LogFormat, "text", "json"), help: "text or json."},

		{group: "Limits", name: "max-body", holds: "64MiB", set: byteSize(&l.BodyBytes), help: "The largest HTTP request body."},
		{group: "Limits", name: "max-messages", holds: "50000", set: number(&l.Messages), help: "Messages kept per sandbox."},
		{group: "Limits", name: "max-message-bytes", holds: "256MiB", set: byteSize(&l.MessageBytes), help: "What they may take in all."},
		{group: "Limits", name: "max-journal", holds: "10000", set: number(&l.Journal), help: "Requests, callbacks and findings kept per sandbox, each."},
		{group: "Limits", name: "max-sandboxes", holds: "10000", set: number(&l.Sandboxes), help: "Sandboxes at one time."},
		{group: "Limits", name: "max-waiters", holds: "2000", set: number(&l.Waiters), help: "Control requests that wait at one time."},
		{group: "Limits", name: "max-connections", holds: "4096", set: number(&l.Connections), help: "Open connections per port."},
		{group: "Limits", name: "sandbox-idle", holds: "1h", set: duration(&l.SandboxIdle), help: "How long an unused sandbox lasts."},
		{group: "Limits", name: "callback-timeout", holds: "10s", set: duration(&l.CallbackTimeout), help: "How long a receiver has to answer."},
	}
}

// stateDir is the one given, or else the default. If there is no cache folder
// to be had, the server still starts, with keys that last for this run.
func stateDir(given string) string {
	if given != "" {
		return given
	}
	cache, err := os.UserCacheDir()
	dir := filepath.Join(cache, "mockmail")
	if err == nil {
		_, err = statedir.Open(dir)
	}
	if err != nil {
		fmt.Fprintf(os.Stderr, "mockmail: the CA and the host keys will change with each run, unless you set --state-dir: %v\n", err)
		return ""
	}
	return dir
}
