package server

import (
	"io"
	"syscall"
	"time"

	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
)

// Config configures a server. mockmail.Options describes the fields that it shares.
type Config struct {
	Host                                    string
	HTTPPort, HTTPSPort, SFTPPort, SMTPPort int
	SMTPSPort                               *int
	PublicURL                               string
	Aliases                                 map[string]string

	Scenarios    []string
	ScenarioText string
	Seed         *int64
	AllSandboxes bool

	StateDir              string
	Warnings              io.Writer // of a folder that cannot be used; standard error if nil
	CACertFile, CAKeyFile string
	TLSNames              []string
	NoSTARTTLS            bool

	Persist   string        // the folder that keeps the sandboxes, if any
	SaveEvery time.Duration // for tests; zero for the default

	Token              string
	AllowHosts         []string
	AllowOrigins       []string
	AllowCallbackHosts []string
	CallbackCAFiles    []string
	// CallbackControl, if set, gets each callback's socket before it connects, once the guard has passed it.
	CallbackControl func(network, address string, socket syscall.RawConn) error

	Log       io.Writer
	LogFormat string
	Observers []sandbox.Observer

	Limits limits.Limits
}
