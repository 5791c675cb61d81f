package front_test

import (
	"net/url"
	"testing"

	"github.com/mockmail/mockmail"
	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

const outer = "https://ci.example/mock"

// telling is the headers of a proxy that shows the server at outer, and says so.
var telling = []string{"X-Forwarded-Proto", "https", "X-Forwarded-Host", "ci.example", "X-Forwarded-Prefix", "/mock/"}

// leadsTo is where a client that has asked for a URL finds the reply's Location.
func leadsTo(asked string, got rig.Reply) string {
	return rig.Must(rig.Must(url.Parse(asked)).Parse(got.Header.Get("Location"))).String()
}

func TestALocationStaysInsideAPrefixThatTheServerDoesNotKnow(t *testing.T) {
	r := rig.Start(t, "")
	for _, path := range []string{"/", "/_mockmail"} {
		rig.Equal(t, leadsTo(outer+path, r.Do("GET", path, "").OK(302)), outer+"/_mockmail/")
		rig.Equal(t, leadsTo(r.URL+path, r.Do("GET", path, "").OK(302)), r.URL+"/_mockmail/")
	}
	made := r.Do("POST", sandboxes, "", "X-Forwarded-For", "10.0.0.1").OK(201)
	rig.Equal(t, leadsTo(outer+sandboxes, made), outer+sandboxes+"/"+made.At("id"))
}

func TestEveryAddressHasAPrefixThatTheServerKnows(t *testing.T) {
	t.Parallel()
	for public, headers := range map[string][]string{"": telling, outer + "/": {"Host", "ci.example"}} {
		r := rig.Another(t, "", func(o *mockmail.Options) { o.PublicURL = public })
		rig.Equal(t, leadsTo(outer, r.Do("GET", "/", "", headers...)), outer+"/_mockmail/")
		rig.Equal(t, leadsTo(r.URL, r.Do("GET", "/", "")), r.URL+"/_mockmail/")
		made := r.Do("POST", sandboxes, "", headers...)
		rig.Equal(t, leadsTo(outer+sandboxes, made), outer+sandboxes+"/"+made.At("id"))

		r.Do("POST", sandboxes+"/default/samples", "{vendor: surenotify}", headers...).Has(`{"status":200}`)
		rig.Contains(t, r.Message(r.Get("/messages").At("items.0.id")).At("links.0"), outer+"/_mockmail/track/")
		rig.Contains(t, r.Do("GET", sandboxes+"/default/requests/1", "", headers...).At("curl"), outer+"/v1/messages")
		for _, document := range []string{"/_mockmail/openapi.json", "/_mockmail/openapi/qas.json"} {
			r.Do("GET", document, "", headers...).Has(`{"servers":[{"url":"/mock"}]}`)
			r.Do("GET", document, "").Has(`{"servers":[{"url":"/"}]}`)
		}
	}
}

func TestAPrefixNeverLeadsToAnotherHost(t *testing.T) {
	r := rig.Start(t, "")
	for _, prefix := range []string{"//evil.example", `/\evil.example`, "https://evil.example"} {
		got := r.Do("GET", "/", "", "X-Forwarded-Prefix", prefix)
		rig.Contains(t, leadsTo(outer, got), "https://ci.example/")
		rig.Lacks(t, got.Header.Get("Location"), `\`)
	}
}

func TestAPageBehindAProxyThatReplacesTheHostIsOurOwnIfItsNameIsAllowed(t *testing.T) {
	r := rig.Start(t, "", func(o *mockmail.Options) { o.AllowHosts = []string{"ci.example"} })
	for host, status := range map[string]int{"ci.example": 201, "evil.example": 403} {
		r.Do("POST", sandboxes, "", "Origin", "http://"+host, "X-Forwarded-Host", host).OK(status)
		r.Do("POST", sandboxes, "", "Origin", "https://"+host, "Sec-Fetch-Site", "same-origin").OK(status)
		r.Do("POST", sandboxes, "", "Origin", "http://"+host).OK(403)
	}
}
