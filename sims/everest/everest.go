// Package everest simulates Validity Everest's universal endpoint, which takes
// in a sender's events and discards in silence what it does not recognise.
// It is wired in by package mockmail and has no API of its own for other programs.
package everest

import (
	_ "embed"
	"net/http"

	"github.com/mockmail/mockmail/internal/base/wire"
	"github.com/mockmail/mockmail/internal/engine/fault"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/engine/scenario"
	"github.com/mockmail/mockmail/internal/simkit"
)

const name = "everest"

//go:embed openapi.yaml
var openAPI []byte

// New returns the simulator.
func New(*simkit.Env) *simkit.Simulator {
	return &simkit.Simulator{
		Vendor: sandbox.Vendor{Save: save, Load: load, Vendor: scenario.Vendor{
			Name: name, Hosts: []string{"analytics.250ok.com", "webhook.everest.validity.com"},
			Channels: []fault.Channel{fault.OverHTTP}, NewSection: newConfig, Identity: []string{"integration_key"},
		}},
		Title: "Everest", Prefixes: []string{"/webhooks/"}, OpenAPI: openAPI, Rules: rules,
		BodyFactor: 20, // an event takes far more than its JSON
		Routes: []simkit.Route{
			{Method: http.MethodPost, Path: "/webhooks/{integrationKey}",
				Operation: "events", Handle: ingest, Mails: mailsOf},
		},
		Credential: func(x *simkit.Exchange) string { return x.Segment(1) },
		Account:    accountOf, Deny: deny,
		Unrouted: unrouted, Refuse: refuse, Sample: sample, Tour: tour(), Control: controlRoutes(),
	}
}

func accountOf(x *simkit.Exchange) string {
	if a := configOf(x.World).find(x.Credential); a != nil {
		return a.IntegrationKey
	}
	return ""
}

func sample(w *sandbox.World, to string) simkit.Sample {
	a := configOf(w).account
	var now int64
	var id string
	w.Read(func(tx *sandbox.Tx) { now, id = tx.Clock.Now().UnixMilli(), tx.IDs("samples").Hex(6)+"@example.com" })
	s := simkit.Sample{
		Method: http.MethodPost, Path: "/webhooks/" + a.IntegrationKey,
		Header: map[string]string{"Content-Type": "application/json"},
		Body: wire.JSON([]fields{
			{
				Event: "created", EventTime: &now, SendTime: &now, MessageID: id, From: "shop@example.com", To: to,
				SMTPFrom: "bounces@example.com", SMTPTo: to, IP: "192.0.2.1", Subject: "Welcome",
			},
			{Event: "delivered", EventTime: &now, MessageID: id},
		}),
	}
	if a.Token != "" {
		s.Header["Authorization"] = "Bearer " + a.Token
	}
	return s
}
