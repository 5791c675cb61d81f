package contract_test

import (
	"crypto/tls"
	"crypto/x509"
	"io"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/mockmail/mockmail"
)

var vendorHosts = []string{
	"mail.surenotifyapi.com", "wsx.sp247.net", "secure.eevid.com", "api2.qasemail.qas.com", "us2.api2.qasemail.qas.com",
	"analytics.250ok.com", "webhook.everest.validity.com",
}

// handshake dials our own HTTPS port, and checks its certificate for a name.
func (r *rig) handshake(name string, change func(*tls.Config)) (*x509.Certificate, error) {
	config := r.roots()
	config.ServerName = name
	change(config)
	conn, err := tls.Dial("tcp", strings.TrimPrefix(r.HTTPSURL, "https://"), config)
	if err != nil {
		return nil, err
	}
	defer conn.Close()
	return conn.ConnectionState().PeerCertificates[0], nil
}

func asIs(*tls.Config) {}

func TestTheCertificateCoversTheVendorsAndSuitsStrictClients(t *testing.T) {
	r := start(t, "", func(o *mockmail.Options) { o.TLSNames = []string{"mail.internal.example", "10.1.2.3"} })
	for _, name := range append([]string{"localhost", "127.0.0.1", "mail.internal.example", "10.1.2.3"}, vendorHosts...) {
		leaf := must(r.handshake(name, asIs))
		equal(t, len(leaf.SubjectKeyId) > 0 && len(leaf.AuthorityKeyId) > 0 && leaf.NotAfter.Sub(leaf.NotBefore) < 825*24*time.Hour, true)
	}
	_, err := r.handshake("example.com", asIs)
	fails(t, err, "not example.com")
	_, err = r.handshake("localhost", func(c *tls.Config) { c.MinVersion, c.MaxVersion = tls.VersionTLS10, tls.VersionTLS11 })
	fails(t, err, "protocol version")
	served := r.do("GET", "/_mockmail/ca.pem", "").body
	equal(t, served, string(r.CACert()))
	lacks(t, served, "PRIVATE")
}

func TestServersThatStartAtOnceShareOneCA(t *testing.T) {
	t.Parallel()
	state := filepath.Join(t.TempDir(), "new")
	var starting sync.WaitGroup
	certs := make([]string, 8)
	for i := range certs {
		starting.Go(func() {
			server := must(mockmail.Start(mockmail.Options{StateDir: state}))
			defer server.Close()
			certs[i] = string(server.CACert())
		})
	}
	starting.Wait()
	for _, cert := range certs {
		equal(t, cert, certs[0])
	}
	own := filepath.Join(state, "ca_with_key.pem")
	if runtime.GOOS != "windows" {
		equal(t, must(os.Stat(own)).Mode().Perm(), 0o600)
	}
	brought := another(t, "", func(o *mockmail.Options) { o.StateDir, o.CACertFile, o.CAKeyFile = "", own, own })
	equal(t, string(brought.CACert()), certs[0])
	must(brought.handshake("wsx.sp247.net", asIs))

	writeFile(t, own, "damaged")
	_, err := mockmail.Start(mockmail.Options{StateDir: state})
	fails(t, err, own, "delete it")
	equal(t, string(must(os.ReadFile(own))), "damaged")
}

// viaProxy makes a request with this server as the proxy, so that no host name is ever dialled.
func (r *rig) viaProxy(method, target, body string) (reply, error) {
	transport := &http.Transport{Proxy: http.ProxyURL(must(url.Parse(r.URL))), TLSClientConfig: r.roots(), DisableKeepAlives: true}
	req := must(http.NewRequest(method, target, strings.NewReader(body)))
	req.Header.Set("x-api-key", "test-key")
	req.Header.Set("Content-Type", "application/json")
	resp, err := transport.RoundTrip(req)
	if err != nil {
		return reply{}, err
	}
	defer resp.Body.Close()
	return reply{r.t, resp.StatusCode, resp.Header, string(must(io.ReadAll(resp.Body))), req}, nil
}

func TestTheProxyServesTheVendorsHosts(t *testing.T) {
	r := start(t, "")
	for _, scheme := range []string{"https", "http"} {
		id := must(r.viaProxy("POST", scheme+"://mail.surenotifyapi.com/v1/messages", sendTo("a@example.com"))).ok(200).at("success.0.id")
		link := r.message(id).at("links.0")
		contains(t, link, scheme+"://mail.surenotifyapi.com/")
		must(r.viaProxy("GET", link, "")).ok(302)
	}
	r.addFault("{drop: after}")
	_, err := r.viaProxy("POST", "https://mail.surenotifyapi.com/v1/messages", sendTo("a@example.com"))
	fails(t, err)
}

func TestTheProxyNeverForwards(t *testing.T) {
	r := start(t, "")
	bystander := listen(t, nil)
	contains(t, must(r.viaProxy("GET", bystander.URL, "")).ok(403).body, "NO_PROXY")
	for _, target := range []string{strings.Replace(bystander.URL, "http", "https", 1), "https://mail.surenotifyapi.com:8443/"} {
		_, err := r.viaProxy("GET", target, "")
		fails(t, err, "Forbidden")
	}
	equal(t, len(bystander.got()), 0)
	r.found("proxy-refused", "127.0.0.1")
}

func TestAVendorsHostSeesOnlyThatVendor(t *testing.T) {
	r := start(t, "")
	for _, path := range []string{"/v2/validity/a@example.com?timeout=5&key=test-key", "/_mockmail/health", "/"} {
		must(r.try("GET", path, "", "Host", "MAIL.surenotifyapi.com:443")).is(403, `{"message":"Missing Authentication Token"}`)
	}
}

func TestLinksComeFromTheHostOrThePublicURL(t *testing.T) {
	t.Parallel()
	for public, want := range map[string]string{"": "http://mockmail:9999/_mockmail/", "https://mail.internal.example/": "https://mail.internal.example/_mockmail/"} {
		r := another(t, "", func(o *mockmail.Options) { o.PublicURL = public })
		id := r.do("POST", "/v1/messages", sendTo("a@example.com"), "x-api-key", "test-key", "Host", "mockmail:9999").at("success.0.id")
		contains(t, r.message(id).at("links.0"), want)
	}
}

func TestTheControlAPIRefusesForeignHostsAndSites(t *testing.T) {
	r := start(t, "", func(o *mockmail.Options) { o.AllowHosts = []string{"*.ci.example"} })
	for _, path := range []string{"/_mockmail/", "/_mockmail/v1/sandboxes/default"} {
		for host, status := range map[string]int{
			"localhost:1": 200, "[::1]:1": 200, "10.0.0.7": 200, "mockmail": 200, "a.ci.example": 200,
			"evil.example": 403, "localhost.evil.example:8780": 403, "127.0.0.1.evil.example": 403,
		} {
			r.do("GET", path, "", "Host", host).ok(status)
		}
	}
	r.send("kept@example.com")
	const reset = "/_mockmail/v1/sandboxes/default/reset"
	for _, header := range [][2]string{{"Origin", "https://evil.example"}, {"Origin", "null"}, {"Origin", "http://127.0.0.1:1"}, {"Sec-Fetch-Site", "cross-site"}} {
		r.do("POST", reset, "", header[0], header[1]).ok(403)
	}
	r.get("/messages").has(`{"total":1}`)
	r.do("GET", "/_mockmail/", "", "Sec-Fetch-Site", "cross-site", "Sec-Fetch-Dest", "document").ok(200)
	r.do("POST", reset, "", "Origin", r.URL, "Sec-Fetch-Site", "same-origin").ok(200)
}

func TestATokenGuardsTheControlAPIAndTheDashboard(t *testing.T) {
	r := start(t, "", func(o *mockmail.Options) { o.Token = "secret" })
	for _, path := range []string{"/_mockmail/", "/_mockmail/metrics", "/_mockmail/v1/sandboxes/default/messages"} {
		r.do("GET", path, "").ok(401)
		r.do("GET", path, "", "Authorization", "Bearer wrong").ok(401)
		r.do("GET", path, "", "Authorization", "Bearer secret").ok(200)
		r.do("GET", path, "", "Authorization", basic("anybody", "secret")).ok(200)
	}
	r.do("GET", "/_mockmail/health", "").ok(200)
	r.send("a@example.com")
}

func TestKeysAreStillMadeAfterTheStateFolderHasBeenSwept(t *testing.T) {
	state := filepath.Join(t.TempDir(), "cache")
	r := start(t, "", func(o *mockmail.Options) { o.StateDir = state })
	noError(t, os.RemoveAll(state))
	equal(t, r.roundTrip(smallCSV), smallResult)
	must(os.Stat(filepath.Join(state, "ssh_host_ed25519.pem")))
}
