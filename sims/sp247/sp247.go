// Package sp247 simulates LINK Mobility's asynchronous e-mail API.
// It is wired in by package mockmail and has no API of its own for other programs.
package sp247

import (
	_ "embed"
	"net/http"
	"strings"

	"github.com/mockmail/mockmail/internal/base/wire"
	"github.com/mockmail/mockmail/internal/engine/fault"
	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/engine/scenario"
	"github.com/mockmail/mockmail/internal/simkit"
	"github.com/mockmail/mockmail/internal/simkit/controlapi"
)

const name = "sp247"

//go:embed openapi.yaml
var openAPI []byte

type simulator struct{ *simkit.Env }

// New returns the simulator.
func New(env *simkit.Env) *simkit.Simulator {
	s := simulator{env}
	return &simkit.Simulator{
		Vendor: sandbox.Vendor{
			Vendor: scenario.Vendor{
				Name: name, Aliases: []string{"link"},
				Hosts: []string{"wsx.sp247.net"}, Events: []string{reportEvent, messageEvent},
				Channels:   []fault.Channel{fault.OverHTTP, fault.OverCallback},
				NewSection: newConfig, CheckOverride: checkOverride, Identity: []string{"username"},
			},
			Backfill: s.backfill, Tell: tell, Webhooks: addedReceivers, Save: save, Load: s.load,
		},
		Title: "LINK Mobility", Prefixes: []string{"/email/"}, OpenAPI: openAPI,
		Rules: rules, Remedies: remedies(), BodyFactor: bodyFactor, Tour: tour(),
		Routes: []simkit.Route{
			{Method: http.MethodPost, Path: "/email/v1/send", Operation: "send",
				Handle: signedIn(s.send), Sends: true, Mails: mailsOf},
			{Method: http.MethodPost, Path: "/email/v1/compose", Operation: "compose",
				Handle: signedIn(s.compose), Sends: true, Mails: mailsOf},
			{Method: http.MethodGet, Path: "/email/v1/platform/{platformId}/partner/{platformPartnerId}/ref/{refId}",
				Operation: "status", Handle: signedIn(status)},
		},
		Credential: func(x *simkit.Exchange) string {
			user, _, _ := x.Request.BasicAuth()
			return user
		},
		Account: accountOf, Deny: unauthorized, Unrouted: unrouted, Refuse: refuse, Sample: sample, Hook: addReceiver,
		Control: []controlapi.Route{controlapi.Get(controlapi.Sandbox+"/sp247/dkim",
			"The DNS record that verifies LINK's DKIM signatures", s.dkimRecord).Named("getSp247Dkim")},
	}
}

func accountOf(x *simkit.Exchange) string {
	if a := configOf(x.World).find(x.Credential); a != nil {
		return a.Username
	}
	return ""
}

// signedIn lets only a request with an account's Basic credentials through.
func signedIn(handle func(*simkit.Exchange, *account)) func(*simkit.Exchange) {
	return func(x *simkit.Exchange) {
		user, password, basic := x.Request.BasicAuth()
		switch a := configOf(x.World).find(user); {
		case !basic && strings.HasPrefix(x.Request.Header.Get("Authorization"), "Basic "):
			x.Find(journal.BadCredentials.Found("the Basic token is not base64 of user:password; " +
				"the one in the vendor's example has a semicolon for the colon"))
		case !basic:
			x.Find(journal.BadCredentials.Found("the header Authorization: Basic is missing"))
		case a == nil:
			x.Find(journal.BadCredentials.Found("there is no user %q", user))
		case a.Password != password:
			x.Find(journal.BadCredentials.Found("the password of %q is wrong", user))
		default:
			x.Entry.Account = a.Username
			handle(x, a)
			return
		}
		unauthorized(x)
	}
}

func sample(w *sandbox.World, to string) simkit.Sample {
	a := configOf(w).account
	return simkit.Sample{
		Method: http.MethodPost, Path: "/email/v1/send",
		Header: map[string]string{
			"Authorization": wire.BasicToken(a.Username, a.Password), "Content-Type": "application/json",
		},
		Body: wire.JSON([]sendItem{{
			envelope: envelope{
				FromAddress: "shop@example.com", ToAddress: to, RefID: "sample",
				PlatformID: a.PlatformID, PartnerID: a.PartnerID, GateIDs: a.gateIDs()[:min(1, len(a.Gates))],
			},
			Data: "Subject: Your receipt\r\n\r\nThank you. It is at https://example.com/receipt\r\n",
		}}),
	}
}
