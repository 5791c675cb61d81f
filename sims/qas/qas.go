// Package qas simulates Experian QAS Email Validate v2: real-time validation
// over HTTP, and batches over SFTP.
// It is wired in by package mockmail and has no API of its own for other programs.
package qas

import (
	_ "embed"
	"net/http"
	"net/url"

	"github.com/mockmail/mockmail/internal/engine/fault"
	"github.com/mockmail/mockmail/internal/engine/rule"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/engine/scenario"
	"github.com/mockmail/mockmail/internal/simkit"
	"github.com/mockmail/mockmail/sims/qas/internal/spool"
)

const (
	name     = "qas"
	sftpHost = "sftp2.qasemail.qas.com"
)

//go:embed openapi.yaml
var openAPI []byte

type simulator struct {
	*simkit.Env
	spool *spool.Spool
}

// New returns the simulator.
func New(env *simkit.Env) *simkit.Simulator {
	s := &simulator{Env: env, spool: spool.New(env)}
	return &simkit.Simulator{
		Vendor: sandbox.Vendor{Save: save, Load: s.load, Vendor: scenario.Vendor{
			Name: name, Hosts: []string{
				"api2.qasemail.qas.com", "us2.api2.qasemail.qas.com", "ap02.us.qasemail.qas.com",
				"primary.api.leadspend.com", "secondary.api.leadspend.com",
			},
			Channels: []fault.Channel{fault.OverHTTP, fault.OverSFTP}, NewSection: newConfig, Validates: true,
			Identity: []string{"username", "key", "referers"},
		}},
		Title: "Experian QAS", Prefixes: []string{"/v2/"},
		OpenAPI: openAPI, Rules: rules, Remedies: remedies(), CORS: true,
		Routes: []simkit.Route{{
			Method: http.MethodGet, Path: "/v2/validity/{address:.*}", Operation: "validate", Handle: validate,
			Mails: func(x *simkit.Exchange) []rule.Mail { return rule.To(x.Var("address")) },
		}},
		Credential: s.credentialOf, Account: accountOf, Deny: deny,
		Unrouted: unrouted, Refuse: refuse, Sample: sample, Tour: s.tour(), Control: s.controlRoutes(),
		Port: &simkit.Port{
			Protocol: "sftp", Hosts: []string{sftpHost}, Numbers: []int{22},
			Operations: []string{
				"login", "put", "get", "list", "remove", "rename", "mkdir", "rmdir", "link", "symlink", "readlink",
				"shell", "exec",
			},
			Busy: "Too many connections\r\n", Serve: s.serveSSH,
		},
	}
}

func sample(w *sandbox.World, addr string) simkit.Sample {
	path := "/v2/validity/" + url.PathEscape(addr) + "?timeout=5&key=" + url.QueryEscape(configOf(w).Key)
	return simkit.Sample{Method: http.MethodGet, Path: path}
}
