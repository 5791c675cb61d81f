// Package eevid simulates eEvidence: mail comes in by SMTP, and a JSON service reports on it.
// It is wired in by package mockmail and has no API of its own for other programs.
package eevid

import (
	_ "embed"
	"net/http"

	"github.com/mockmail/mockmail/internal/engine/fault"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/engine/scenario"
	"github.com/mockmail/mockmail/internal/mail/mimemsg"
	"github.com/mockmail/mockmail/internal/simkit"
	"github.com/mockmail/mockmail/internal/simkit/controlapi"
)

const (
	name = "eevid"
	host = "secure.eevid.com"
)

//go:embed openapi.yaml
var openAPI []byte

// New returns the simulator.
func New(env *simkit.Env) *simkit.Simulator {
	var routes []simkit.Route
	for _, service := range []struct {
		name string
		most int
	}{{"jlist", maxRecords}, {"jdemolist", maxDemoRecords}} {
		path := "/srv/" + service.name + "/{key}/{start}/{end}"
		for _, suffix := range []string{"", "/full", "/full/"} {
			handle := signedIn(listing{service.most, suffix != ""}.serve)
			routes = append(routes,
				simkit.Route{Method: http.MethodGet, Path: path + suffix, Operation: service.name, Handle: handle})
		}
	}
	routes = append(routes, simkit.Route{
		Method: http.MethodGet, Path: "/srv/search/{key}/{field}/{value}",
		Operation: "search", Handle: signedIn(search),
	})
	return &simkit.Simulator{
		Vendor: sandbox.Vendor{
			Vendor: scenario.Vendor{
				Name: name, Aliases: []string{"eevidence"}, Hosts: []string{host}, Rejects: true,
				Channels:   []fault.Channel{fault.OverHTTP, fault.OverSMTP},
				NewSection: newConfig, CheckOverride: checkOverride,
				Identity: []string{"users.email", "users.private_key"},
			},
			Backfill: backfill, Tell: tell, Save: save, Load: load,
		},
		Title: "eEvidence", Prefixes: []string{"/srv/"}, Routes: routes,
		OpenAPI: openAPI, Rules: rules, Remedies: remedies(),
		Credential: func(x *simkit.Exchange) string { return keyCredential(x.Segment(keySegment)) },
		Account:    accountOf, Deny: deny, Unrouted: unrouted, Refuse: refuse, Sample: sample, Tour: tour(),
		// No document names the SMTP host, so the one host that is known stands in for it.
		Port: &simkit.Port{
			Protocol: "smtp", Hosts: []string{host}, Numbers: []int{25, 587},
			Operations: controlapi.Choices(fault.AtConnect),
			Busy:       "421 4.3.2 Too many connections\r\n", Serve: server{env}.serve,
		},
	}
}

// keySegment is where every service has the private key: /srv/SERVICE/KEY.
const keySegment = 2

func accountOf(x *simkit.Exchange) string {
	if who, known := configOf(x.World).byKey(x.Segment(keySegment)); known {
		return who.Email
	}
	return ""
}

// meters counts each user's queries against the hourly limit.
type meters map[string]*fault.Meter

func metersOf(tx *sandbox.Tx) meters {
	all := sandbox.State[meters](tx, name)
	if *all == nil {
		*all = meters{}
	}
	return *all
}

// signedIn lets only a request with a known key through, and only within the hourly limit.
func signedIn(handle func(*simkit.Exchange, member)) func(*simkit.Exchange) {
	return func(x *simkit.Exchange) {
		who, known := configOf(x.World).byKey(x.Segment(keySegment))
		if !known {
			userNotFound(x)
			return
		}
		x.Entry.Account = who.Email
		if limit := who.licence.HourlyLimit; limit > 0 && !admit(x.World, who.Email, limit) {
			overHourlyLimit(x, limit)
			return
		}
		handle(x, who)
	}
}

func admit(w *sandbox.World, email string, hourly int) (admitted bool) {
	w.Read(func(tx *sandbox.Tx) {
		all := metersOf(tx)
		if all[email] == nil {
			all[email] = new(fault.Meter)
		}
		admitted = all[email].Admit(fault.Rate{Requests: hourly, Per: hour}, tx.Clock.Now())
	})
	return admitted
}

func sample(w *sandbox.World, to string) simkit.Sample {
	mail := mimemsg.Mail{
		From: mimemsg.Party{Address: configOf(w).Users[0].Email}, To: mimemsg.Party{Address: to},
		Subject: "Notice of renewal", ID: "sample", Fields: []mimemsg.Field{{Name: sourceIDHeader, Value: "SAMPLE1"}},
		Bodies: []mimemsg.Part{mimemsg.Text("Your contract renews next month.\n")},
		Parts:  []mimemsg.Part{{Type: "text/plain", Name: "terms.txt", Data: []byte("The terms.\n")}},
	}
	w.Read(func(tx *sandbox.Tx) { mail.Date = tx.Clock.Now() })
	return simkit.Sample{MailFrom: mail.From.Address, Body: mail.Bytes()}
}
