// Package surenotify simulates NewsLeopard's Surenotify, a transactional mail API.
// It is wired in by package mockmail and has no API of its own for other programs.
package surenotify

import (
	_ "embed"
	"net/http"

	"github.com/mockmail/mockmail/internal/base/wire"
	"github.com/mockmail/mockmail/internal/engine/fault"
	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/engine/mailbox"
	"github.com/mockmail/mockmail/internal/engine/rule"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/engine/scenario"
	"github.com/mockmail/mockmail/internal/simkit"
)

const (
	name      = "surenotify"
	keyHeader = "X-Api-Key"
)

//go:embed openapi.yaml
var openAPI []byte

// New returns the simulator.
func New(*simkit.Env) *simkit.Simulator {
	return &simkit.Simulator{
		Vendor: sandbox.Vendor{
			Vendor: scenario.Vendor{
				Name: name, Hosts: []string{"mail.surenotifyapi.com"},
				Events: webhookEvents(), Signs: true, Rejects: true, Identity: []string{"api_key"},
				Channels:      []fault.Channel{fault.OverHTTP, fault.OverCallback},
				NewSection:    newConfig,
				CheckOverride: func(mailbox.Override) error { return nil }, // a bounce's code and reason are free text
			},
			Backfill: backfill, Tell: tell, Webhooks: changedWebhooks, Save: save, Load: load, Sign: sign,
		},
		Title: "Surenotify", Prefixes: []string{"/v1/"}, Routes: routes(),
		OpenAPI: openAPI, Rules: rules, Remedies: remedies(), Tour: tour(),
		Credential: func(x *simkit.Exchange) string { return x.Request.Header.Get(keyHeader) },
		Account:    accountOf, Deny: forbidden, Unrouted: unrouted, Refuse: refuse, Sample: sample, Hook: addReceiver,
	}
}

func routes() []simkit.Route {
	const domain = "/v1/domains/{domain}"
	all := []simkit.Route{
		{Method: http.MethodPost, Path: "/v1/messages", Operation: "send", Handle: signedIn(send),
			Sends: true, Mails: mailsOf},
		{Method: http.MethodGet, Path: "/v1/events", Operation: "events", Handle: signedIn(queryEvents),
			Mails: func(x *simkit.Exchange) []rule.Mail { return rule.To(x.Query()["recipient"]...) }},
		{Method: http.MethodPost, Path: domain, Operation: "create-domain", Handle: signedIn(createDomain)},
		{Method: http.MethodPut, Path: domain, Operation: "verify-domain", Handle: signedIn(verifyDomain)},
		{Method: http.MethodDelete, Path: domain, Operation: "delete-domain", Handle: signedIn(deleteDomain)},
	}
	// The document uses both spellings, and the service takes either for all three.
	for _, path := range []string{"/v1/webhooks", "/v1/webhook"} {
		all = append(all, []simkit.Route{
			{Method: http.MethodPost, Path: path, Operation: "set-webhook", Handle: signedIn(setWebhook)},
			{Method: http.MethodGet, Path: path, Operation: "list-webhooks", Handle: signedIn(listWebhooks)},
			{Method: http.MethodDelete, Path: path, Operation: "delete-webhook", Handle: signedIn(deleteWebhook)},
		}...)
	}
	return all
}

func accountOf(x *simkit.Exchange) string {
	if configOf(x.World).find(x.Credential) == nil {
		return ""
	}
	return x.Credential
}

// signedIn lets only a request with a known key through.
func signedIn(handle func(x *simkit.Exchange, key string)) func(*simkit.Exchange) {
	return func(x *simkit.Exchange) {
		key := x.Request.Header.Get(keyHeader)
		if a := configOf(x.World).find(key); a != nil {
			x.Entry.Account = a.APIKey
			handle(x, a.APIKey)
			return
		}
		switch {
		case key != "":
			x.Find(journal.BadCredentials.Found("no account has the API key %q", key))
		case x.Request.Header.Get("Authorization") != "":
			x.Find(journal.BadCredentials.Found("the key belongs in the header x-api-key, not in Authorization"))
		default:
			x.Find(journal.BadCredentials.Found("the header x-api-key is missing"))
		}
		forbidden(x)
	}
}

func sample(w *sandbox.World, to string) simkit.Sample {
	return simkit.Sample{
		Method: http.MethodPost, Path: "/v1/messages",
		Header: map[string]string{"x-api-key": configOf(w).APIKey, "Content-Type": "application/json"},
		Body: wire.JSON(sendRequest{
			Subject: "Welcome", FromAddress: "shop@example.com",
			Content:    `<p>Please <a href=https://example.com/confirm>confirm</a>.</p>`,
			Recipients: []recipient{{Address: &to}},
		}),
	}
}
