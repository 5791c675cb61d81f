package server

import (
	"io"

	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/engine/journal"
)

// Config configures a server. mockmail.Options describes the fields that it shares.
type Config struct {
	Host                                    string
	HTTPPort, HTTPSPort, SFTPPort, SMTPPort int
	PublicURL                               string

	Scenarios    []string
	ScenarioText string
	Seed         *int64

	StateDir              string
	CACertFile, CAKeyFile string
	TLSNames              []string
	NoSTARTTLS            bool

	Token              string
	AllowHosts         []string
	AllowCallbackHosts []string

	Log       io.Writer
	LogFormat string
	OnFinding func(sandbox string, f *journal.Finding)

	Limits limits.Limits
}
