package rig

import (
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/mockmail/mockmail"
)

// Rig is a server and one of its sandboxes, as a test's client sees them.
type Rig struct {
	*mockmail.Server
	T      *testing.T
	Client *http.Client
	box    string
	Login  Login
}

type Login struct {
	SurenotifyKey                string
	LinkUser, LinkPassword       string
	EevidKey, EevidEmail         string
	qasKey, QASUser, QASPassword string
	EverestKey                   string
}

// The clock of every rig starts frozen at 2026-01-05T09:00:00Z, which is 1767603600000 ms.
const BaseScenario = "{seed: 42, clock: {start: 2026-01-05T09:00:00Z, frozen: true}}"

var BaseFile = sync.OnceValue(func() string {
	path := filepath.Join(Scratch, "base.yaml")
	if err := os.WriteFile(path, []byte(BaseScenario), 0o600); err != nil {
		panic(err)
	}
	return path
})

// Start makes the test parallel, and gives it a server of its own.
func Start(t *testing.T, scenario string, tweaks ...func(*mockmail.Options)) *Rig {
	t.Helper()
	t.Parallel()
	return Another(t, scenario, tweaks...)
}

func Shipped(name string) func(*mockmail.Options) {
	return func(o *mockmail.Options) { o.Scenarios = append(o.Scenarios, name) }
}

// Another is start for a test that is parallel already, or must not be.
func Another(t *testing.T, scenario string, tweaks ...func(*mockmail.Options)) *Rig {
	t.Helper()
	options := mockmail.Options{
		Scenarios: []string{BaseFile()}, ScenarioText: scenario, StateDir: filepath.Join(Scratch, "state"),
		OnFinding: func(f mockmail.Finding) {
			if f.Code == "internal-error" {
				t.Errorf("the server panicked: %s", f.Message)
			}
		},
	}
	for _, tweak := range tweaks {
		tweak(&options)
	}
	server, err := mockmail.Start(options)
	NoError(t, err)
	t.Cleanup(func() { NoError(t, server.Close()) })
	return Attach(t, server)
}

func Attach(t *testing.T, server *mockmail.Server) *Rig {
	client := &http.Client{
		Transport:     &http.Transport{MaxIdleConnsPerHost: 256},
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
	t.Cleanup(client.CloseIdleConnections)
	return &Rig{server, t, client, "default", Login{
		"test-key", "test", "test", "0123456789_ABCDEFGH", "sender@example.com",
		"test-key", "test", "test", "0123456789abcdef0123456789abcdef",
	}}
}

// Sandbox makes a new one on the same server. It is frozen, unless the scenario says otherwise.
func (r *Rig) Sandbox(scenario string) *Rig {
	r.T.Helper()
	return r.SandboxWith("name=frozen", scenario)
}

// SandboxWith makes a new one with the given query.
func (r *Rig) SandboxWith(query, scenario string) *Rig {
	r.T.Helper()
	return r.For(r.Do("POST", "/_mockmail/v1/sandboxes?"+query, scenario).OK(201))
}

// For is the rig of the sandbox that a reply describes.
func (r *Rig) For(made Reply) *Rig {
	c := func(path string) string { return made.At("credentials." + path) }
	return &Rig{r.Server, r.T, r.Client, made.At("id"), Login{
		c("surenotify.api_key"), c("sp247.username"), c("sp247.password"), c("eevid.private_key"), c("eevid.email"),
		c("qas.key"), c("qas.username"), c("qas.password"), c("everest.integration_key"),
	}}
}

// In is the rig for a subtest.
func (r *Rig) In(t *testing.T) *Rig {
	copied := *r
	copied.T = t
	return &copied
}

func (r *Rig) Roots() *tls.Config {
	pool := x509.NewCertPool()
	pool.AppendCertsFromPEM(r.CACert())
	return &tls.Config{RootCAs: pool, MinVersion: tls.VersionTLS12}
}

// Try makes a request to a path, or to a URL of this server. Headers are name, value pairs.
func (r *Rig) Try(method, target, body string, headers ...string) (Reply, error) {
	req := Must(http.NewRequestWithContext(r.T.Context(), method,
		r.URL+strings.TrimPrefix(target, r.URL), strings.NewReader(body)))
	if body != "" {
		req.Header.Set("Content-Type", "application/json")
	}
	for pair := range slices.Chunk(headers, 2) {
		req.Header.Set(pair[0], pair[1])
	}
	req.Host = req.Header.Get("Host")
	resp, err := r.Client.Do(req)
	if err != nil {
		return Reply{T: r.T}, err
	}
	defer resp.Body.Close()
	content, err := io.ReadAll(resp.Body)
	return Reply{r.T, resp.StatusCode, resp.Header, string(content), req}, err
}

// Do is try for a request that must be answered, and as the OpenAPI documents say.
func (r *Rig) Do(method, target, body string, headers ...string) Reply {
	r.T.Helper()
	got, err := r.Try(method, target, body, headers...)
	NoError(r.T, err)
	checkAgainstOpenAPI(r.T, got)
	return got
}

func (r *Rig) Control(method, path, body string) Reply {
	r.T.Helper()
	return r.Do(method, "/_mockmail/v1/sandboxes/"+r.box+path, body)
}

func (r *Rig) Get(path string) Reply {
	r.T.Helper()
	return r.Control("GET", path, "").OK(200)
}

func (r *Rig) Advance(by string) {
	r.T.Helper()
	r.Control("POST", "/clock/advance", fmt.Sprintf(`{"by":%q}`, by)).OK(200)
}

func (r *Rig) AddFault(fault string) {
	r.T.Helper()
	r.Control("POST", "/faults", fault).OK(201)
}

func (r *Rig) Message(id string) Reply {
	r.T.Helper()
	return r.Get("/messages/" + url.PathEscape(id))
}

func (r *Rig) Source(id string) string {
	r.T.Helper()
	return r.Get("/messages/" + url.PathEscape(id) + "/raw").Body
}

func (r *Rig) Step(id, step string) Reply {
	r.T.Helper()
	return r.Control("POST", "/messages/"+url.PathEscape(id)+"/steps", step)
}

// Found asserts that a finding of the code has all the parts in its message.
func (r *Rig) Found(code string, parts ...string) {
	r.T.Helper()
	for _, message := range r.Get("/findings?limit=1000&code="+code).Each("items", "message") {
		if !slices.ContainsFunc(parts, func(part string) bool { return !strings.Contains(message, part) }) {
			return
		}
	}
	r.T.Fatalf("no finding %s with %q among %s", code, parts, r.Get("/findings").Body)
}

func (r *Rig) NoFindings() {
	r.T.Helper()
	r.Get("/findings").Has(`{"items":[]}`)
}
