package main

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/mockmail/mockmail"
	"github.com/mockmail/mockmail/internal/clock"
	"github.com/mockmail/mockmail/internal/lazy"
	"github.com/mockmail/mockmail/internal/statedir"
)

// serverFlags are those that serve and run share.
type serverFlags struct {
	Scenario     []string `group:"Scenario" sep:"none" placeholder:"FILE-OR-NAME" help:"A file, a URL or a shipped name. Repeat it, or use commas; later ones lie over earlier ones."`
	ScenarioText string   `group:"Scenario" placeholder:"YAML" help:"A scenario written out, which lies over the others."`
	Seed         *int64   `group:"Scenario" placeholder:"N" help:"Overrides the scenario's seed. Random if neither has one."`

	StateDir   string   `group:"Keys" placeholder:"DIR" help:"Keeps the CA and the other keys between runs. A folder in the user's cache by default."`
	CACert     string   `group:"Keys" name:"ca-cert" placeholder:"FILE" help:"The certificate of your own CA, in PEM."`
	CAKey      string   `group:"Keys" name:"ca-key" placeholder:"FILE" help:"Its private key, in PEM."`
	TLSName    []string `group:"Keys" name:"tls-name" placeholder:"NAME" help:"Another name or address for the certificate."`
	NoSTARTTLS bool     `group:"Keys" name:"no-starttls" help:"Keep SMTP plain, for a client that cannot be given a CA."`

	Token             string   `group:"Access" help:"Makes the control API and the dashboard require this token."`
	AllowHost         []string `group:"Access" placeholder:"NAME" help:"Another name or glob under which they answer."`
	AllowCallbackHost []string `group:"Access" placeholder:"HOST" help:"A name, glob, address or network that callbacks may go to, beside loopback and private ones."`

	LogFormat string `group:"Output" enum:"text,json" default:"text" help:"text or json."`

	MaxBody         byteSize       `group:"Limits" placeholder:"64MiB" help:"The largest HTTP request body."`
	MaxMessages     int            `group:"Limits" placeholder:"50000" help:"Messages kept per sandbox."`
	MaxMessageBytes byteSize       `group:"Limits" placeholder:"256MiB" help:"What they may take in all."`
	MaxJournal      int            `group:"Limits" placeholder:"10000" help:"Requests, callbacks and findings kept per sandbox, each."`
	MaxSandboxes    int            `group:"Limits" placeholder:"10000" help:"Sandboxes at one time."`
	MaxWaiters      int            `group:"Limits" placeholder:"2000" help:"Control requests that wait at one time."`
	MaxConnections  int            `group:"Limits" placeholder:"4096" help:"Open connections per port."`
	SandboxIdle     clock.Duration `group:"Limits" placeholder:"1h" help:"How long an unused sandbox lasts."`
	CallbackTimeout clock.Duration `group:"Limits" placeholder:"10s" help:"How long a receiver has to answer."`
}

func (f *serverFlags) options() mockmail.Options {
	return mockmail.Options{
		Scenarios: splitSources(f.Scenario), ScenarioText: f.ScenarioText, Seed: f.Seed,
		StateDir: stateDir(f.StateDir), CACertFile: f.CACert, CAKeyFile: f.CAKey, TLSNames: f.TLSName, NoSTARTTLS: f.NoSTARTTLS,
		Token: f.Token, AllowHosts: f.AllowHost, AllowCallbackHosts: f.AllowCallbackHost, LogFormat: f.LogFormat,
		Limits: mockmail.Limits{
			BodyBytes: int(f.MaxBody), Messages: f.MaxMessages, MessageBytes: int(f.MaxMessageBytes), Journal: f.MaxJournal,
			Sandboxes: f.MaxSandboxes, Waiters: f.MaxWaiters, Connections: f.MaxConnections,
			SandboxIdle: f.SandboxIdle.Std(), CallbackTimeout: f.CallbackTimeout.Std(),
		},
	}
}

// splitSources lets a variable name several scenarios, and leaves alone a file that has a comma in its name.
func splitSources(given []string) (sources []string) {
	for _, value := range given {
		if _, err := os.Stat(value); err == nil {
			sources = append(sources, value)
		} else {
			sources = append(sources, strings.FieldsFunc(value, func(r rune) bool { return r == ',' })...)
		}
	}
	return sources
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

// byteSize is a count of bytes with an optional unit.
type byteSize int

var sizeSyntax = lazy.Regexp(`^(?i)(\d+) ?(|b|kb|mb|gb|kib|mib|gib)$`)

func (b *byteSize) UnmarshalText(text []byte) error {
	if parts := sizeSyntax().FindStringSubmatch(string(text)); parts != nil {
		unit := map[string]int{"": 1, "b": 1, "kb": 1e3, "mb": 1e6, "gb": 1e9, "kib": 1 << 10, "mib": 1 << 20, "gib": 1 << 30}[strings.ToLower(parts[2])]
		if n, err := strconv.Atoi(parts[1]); err == nil && n <= math.MaxInt/unit {
			*b = byteSize(n * unit)
			return nil
		}
	}
	return fmt.Errorf("%q is not a size such as 64MiB", text)
}
