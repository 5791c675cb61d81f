package contract_test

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

// rig is a server and one of its sandboxes, as a test's client sees them.
type rig struct {
	*mockmail.Server
	t      *testing.T
	client *http.Client
	box    string
	login  login
}

type login struct {
	surenotifyKey                string
	linkUser, linkPassword       string
	eevidKey, eevidEmail         string
	qasKey, qasUser, qasPassword string
	everestKey                   string
}

// The clock of every rig starts frozen at 2026-01-05T09:00:00Z, which is 1767603600000 ms.
const baseScenario = "{seed: 42, clock: {start: 2026-01-05T09:00:00Z, frozen: true}}"

var baseFile = sync.OnceValue(func() string {
	path := filepath.Join(scratch, "base.yaml")
	if err := os.WriteFile(path, []byte(baseScenario), 0o600); err != nil {
		panic(err)
	}
	return path
})

// start makes the test parallel, and gives it a server of its own.
func start(t *testing.T, scenario string, tweaks ...func(*mockmail.Options)) *rig {
	t.Helper()
	t.Parallel()
	return another(t, scenario, tweaks...)
}

func shipped(name string) func(*mockmail.Options) {
	return func(o *mockmail.Options) { o.Scenarios = append(o.Scenarios, name) }
}

// another is start for a test that is parallel already, or must not be.
func another(t *testing.T, scenario string, tweaks ...func(*mockmail.Options)) *rig {
	t.Helper()
	options := mockmail.Options{
		Scenarios: []string{baseFile()}, ScenarioText: scenario, StateDir: filepath.Join(scratch, "state"),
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
	noError(t, err)
	t.Cleanup(func() { noError(t, server.Close()) })
	return attach(t, server)
}

func attach(t *testing.T, server *mockmail.Server) *rig {
	client := &http.Client{
		Transport:     &http.Transport{MaxIdleConnsPerHost: 256},
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
	t.Cleanup(client.CloseIdleConnections)
	return &rig{server, t, client, "default", login{
		"test-key", "test", "test", "0123456789_ABCDEFGH", "sender@example.com", "test-key", "test", "test", "0123456789abcdef0123456789abcdef",
	}}
}

// sandbox makes a new one on the same server. It is frozen, unless the scenario says otherwise.
func (r *rig) sandbox(scenario string) *rig {
	r.t.Helper()
	made := r.do("POST", "/_mockmail/v1/sandboxes?name=frozen", scenario).ok(201)
	c := func(path string) string { return made.at("credentials." + path) }
	return &rig{r.Server, r.t, r.client, made.at("id"), login{
		c("surenotify.api_key"), c("sp247.username"), c("sp247.password"), c("eevid.private_key"), c("eevid.email"),
		c("qas.key"), c("qas.username"), c("qas.password"), c("everest.integration_key"),
	}}
}

// in is the rig for a subtest.
func (r *rig) in(t *testing.T) *rig {
	copied := *r
	copied.t = t
	return &copied
}

func (r *rig) roots() *tls.Config {
	pool := x509.NewCertPool()
	pool.AppendCertsFromPEM(r.CACert())
	return &tls.Config{RootCAs: pool, MinVersion: tls.VersionTLS12}
}

// try makes a request to a path, or to a URL of this server. Headers are name, value pairs.
func (r *rig) try(method, target, body string, headers ...string) (reply, error) {
	req := must(http.NewRequestWithContext(r.t.Context(), method, r.URL+strings.TrimPrefix(target, r.URL), strings.NewReader(body)))
	if body != "" {
		req.Header.Set("Content-Type", "application/json")
	}
	for pair := range slices.Chunk(headers, 2) {
		req.Header.Set(pair[0], pair[1])
	}
	req.Host = req.Header.Get("Host")
	resp, err := r.client.Do(req)
	if err != nil {
		return reply{t: r.t}, err
	}
	defer resp.Body.Close()
	content, err := io.ReadAll(resp.Body)
	return reply{r.t, resp.StatusCode, resp.Header, string(content), req}, err
}

// do is try for a request that must be answered, and as the OpenAPI documents say.
func (r *rig) do(method, target, body string, headers ...string) reply {
	r.t.Helper()
	got, err := r.try(method, target, body, headers...)
	noError(r.t, err)
	checkAgainstOpenAPI(r.t, got)
	return got
}

func (r *rig) control(method, path, body string) reply {
	r.t.Helper()
	return r.do(method, "/_mockmail/v1/sandboxes/"+r.box+path, body)
}

func (r *rig) get(path string) reply {
	r.t.Helper()
	return r.control("GET", path, "").ok(200)
}

func (r *rig) advance(by string) {
	r.t.Helper()
	r.control("POST", "/clock/advance", fmt.Sprintf(`{"by":%q}`, by)).ok(200)
}

func (r *rig) addFault(fault string) {
	r.t.Helper()
	r.control("POST", "/faults", fault).ok(201)
}

func (r *rig) message(id string) reply {
	r.t.Helper()
	return r.get("/messages/" + url.PathEscape(id))
}

func (r *rig) source(id string) string {
	r.t.Helper()
	return r.get("/messages/" + url.PathEscape(id) + "/raw").body
}

func (r *rig) step(id, step string) reply {
	r.t.Helper()
	return r.control("POST", "/messages/"+url.PathEscape(id)+"/steps", step)
}

// found asserts that a finding of the code has all the parts in its message.
func (r *rig) found(code string, parts ...string) {
	r.t.Helper()
	for _, message := range r.get("/findings?limit=1000&code="+code).each("items", "message") {
		if !slices.ContainsFunc(parts, func(part string) bool { return !strings.Contains(message, part) }) {
			return
		}
	}
	r.t.Fatalf("no finding %s with %q among %s", code, parts, r.get("/findings").body)
}

func (r *rig) noFindings() {
	r.t.Helper()
	r.get("/findings").has(`{"items":[]}`)
}
