package front_test

import (
	"crypto/rsa"
	"crypto/tls"
	"crypto/x509"
	"fmt"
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
	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

var vendorHosts = []string{
	"mail.surenotifyapi.com", "wsx.sp247.net", "secure.eevid.com", "api2.qasemail.qas.com", "us2.api2.qasemail.qas.com",
	"ap02.us.qasemail.qas.com", "primary.api.leadspend.com", "secondary.api.leadspend.com",
	"analytics.250ok.com", "webhook.everest.validity.com",
}

// handshake dials our own HTTPS port, and checks its certificate for a name.
func handshake(r *rig.Rig, name string, change func(*tls.Config)) (*x509.Certificate, error) {
	config := r.Roots()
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
	r := rig.Start(t, "", func(o *mockmail.Options) { o.TLSNames = []string{"mail.internal.example", "10.1.2.3"} })
	for _, name := range append([]string{"localhost", "127.0.0.1", "mail.internal.example", "10.1.2.3"},
		vendorHosts...) {
		leaf := rig.Must(handshake(r, name, asIs))
		rig.Equal(t, len(leaf.SubjectKeyId) > 0 && len(leaf.AuthorityKeyId) > 0 &&
			leaf.NotAfter.Sub(leaf.NotBefore) < 825*24*time.Hour, true)
	}
	_, err := handshake(r, "example.com", asIs)
	rig.Fails(t, err, "not example.com")
	_, err = handshake(r, "localhost", func(c *tls.Config) {
		c.MinVersion, c.MaxVersion = tls.VersionTLS10, tls.VersionTLS11
	})
	rig.Fails(t, err, "protocol version")
	served := r.Do("GET", "/_mockmail/ca.pem", "").Body
	rig.Equal(t, served, string(r.CACert()))
	rig.Lacks(t, served, "PRIVATE")
}

func TestAClientThatTakesOnlyRSAGetsAnRSACertificate(t *testing.T) {
	r := rig.Start(t, "")
	for _, suite := range []uint16{
		tls.TLS_ECDHE_RSA_WITH_AES_128_GCM_SHA256, tls.TLS_ECDHE_RSA_WITH_AES_128_CBC_SHA256,
		tls.TLS_RSA_WITH_AES_256_GCM_SHA384, tls.TLS_RSA_WITH_AES_128_CBC_SHA,
	} {
		leaf, err := handshake(r, "api2.qasemail.qas.com", func(c *tls.Config) {
			c.MaxVersion, c.CipherSuites = tls.VersionTLS12, []uint16{suite}
		})
		rig.NoError(t, err)
		rig.Equal(t, leaf.PublicKey.(*rsa.PublicKey).N.BitLen(), 2048)
		rig.Equal(t, leaf.KeyUsage, x509.KeyUsageDigitalSignature|x509.KeyUsageKeyEncipherment)
	}
	for _, version := range []uint16{tls.VersionTLS12, tls.VersionTLS13} {
		leaf := rig.Must(handshake(r, "localhost", func(c *tls.Config) { c.MaxVersion = version }))
		rig.Equal(t, leaf.PublicKeyAlgorithm, x509.ECDSA)
	}
}

func TestServersThatStartAtOnceShareOneCA(t *testing.T) {
	t.Parallel()
	state := filepath.Join(t.TempDir(), "new")
	var starting sync.WaitGroup
	certs := make([]string, 8)
	for i := range certs {
		starting.Go(func() {
			server := rig.Must(mockmail.Start(mockmail.Options{StateDir: state}))
			defer server.Close()
			certs[i] = string(server.CACert())
		})
	}
	starting.Wait()
	for _, cert := range certs {
		rig.Equal(t, cert, certs[0])
	}
	own := filepath.Join(state, "ca_with_key.pem")
	if runtime.GOOS != "windows" {
		rig.Equal(t, rig.Must(os.Stat(own)).Mode().Perm(), 0o600)
	}
	brought := rig.Another(t, "", func(o *mockmail.Options) { o.StateDir, o.CACertFile, o.CAKeyFile = "", own, own })
	rig.Equal(t, string(brought.CACert()), certs[0])
	rig.Must(handshake(brought, "wsx.sp247.net", asIs))

	rig.WriteFile(t, own, "damaged")
	_, err := mockmail.Start(mockmail.Options{StateDir: state})
	rig.Fails(t, err, own, "delete it")
	rig.Equal(t, string(rig.Must(os.ReadFile(own))), "damaged")
}

// viaProxy makes a request with this server as the proxy, so that no host name is ever dialled.
func viaProxy(r *rig.Rig, method, target, body string) (rig.Reply, error) {
	transport := &http.Transport{
		Proxy: http.ProxyURL(rig.Must(url.Parse(r.URL))), TLSClientConfig: r.Roots(), DisableKeepAlives: true,
	}
	req := rig.Must(http.NewRequest(method, target, strings.NewReader(body)))
	req.Header.Set("x-api-key", "test-key")
	req.Header.Set("Content-Type", "application/json")
	resp, err := transport.RoundTrip(req)
	if err != nil {
		return rig.Reply{}, err
	}
	defer resp.Body.Close()
	return rig.Reply{
		T: r.T, Status: resp.StatusCode, Header: resp.Header, Body: string(rig.Must(io.ReadAll(resp.Body))),
	}, nil
}

func TestTheProxyServesTheVendorsHosts(t *testing.T) {
	r := rig.Start(t, "")
	for _, scheme := range []string{"https", "http"} {
		id := rig.Must(viaProxy(r, "POST", scheme+"://mail.surenotifyapi.com/v1/messages",
			rig.SendTo("a@example.com"))).OK(200).At("success.0.id")
		link := r.Message(id).At("links.0")
		rig.Contains(t, link, scheme+"://mail.surenotifyapi.com/")
		rig.Must(viaProxy(r, "GET", link, "")).OK(302)
	}
	r.AddFault("{drop: after}")
	_, err := viaProxy(r, "POST", "https://mail.surenotifyapi.com/v1/messages", rig.SendTo("a@example.com"))
	rig.Fails(t, err)
}

func TestPlainHTTPUnderAVendorsRealNameIsAWarning(t *testing.T) {
	r := rig.Start(t, "", func(o *mockmail.Options) { o.Aliases = map[string]string{"lists.shop.example": "qas"} })
	const validate = "/v2/validity/a@example.com?timeout=5&key=test-key"
	warnings := func() rig.Reply { return r.Get("/findings?severity=warning") }
	r.Do("GET", validate, "").OK(200)
	rig.Must(viaProxy(r, "GET", "http://lists.shop.example"+validate, "")).OK(200)
	link := r.Message(r.Send("a@example.com")).At("links.0")
	rig.Must(viaProxy(r, "GET", strings.Replace(link, r.URL, "http://wsx.sp247.net", 1), "")).OK(302)
	warnings().Has(`{"total":0}`)
	for i, call := range []string{
		"GET mail.surenotifyapi.com/v1/webhooks", "POST wsx.sp247.net/email/v1/send",
		"GET secure.eevid.com/srv/jlist/0123456789_ABCDEFGH/20260105/20260105",
		"GET api2.qasemail.qas.com" + validate, "GET ap02.us.qasemail.qas.com" + validate,
		"GET primary.api.leadspend.com" + validate, "GET secondary.api.leadspend.com:80" + validate,
		"POST analytics.250ok.com/webhooks/" + r.Login.EverestKey,
	} {
		method, target, _ := strings.Cut(call, " ")
		secure := rig.Must(viaProxy(r, method, "https://"+strings.Replace(target, ":80", "", 1), ""))
		rig.Equal(t, rig.Must(viaProxy(r, method, "http://"+target, "")).Status, secure.Status)
		got := warnings().Has(fmt.Sprintf(`{"total":%d}`, i+1)).Part("items.0").Has(`{"code":"plain-http"}`)
		rig.Contains(t, got.At("message"), rig.Must(url.Parse("//"+target)).Hostname())
	}
}

func TestTheProxyNeverForwards(t *testing.T) {
	r := rig.Start(t, "")
	bystander := rig.Listen(t, nil)
	rig.Contains(t, rig.Must(viaProxy(r, "GET", bystander.URL, "")).OK(403).Body, "NO_PROXY")
	for _, target := range []string{
		strings.Replace(bystander.URL, "http", "https", 1), "https://mail.surenotifyapi.com:8443/",
	} {
		_, err := viaProxy(r, "GET", target, "")
		rig.Fails(t, err, "Forbidden")
	}
	rig.Equal(t, len(bystander.Got()), 0)
	r.Found("proxy-refused", "127.0.0.1")
}

func TestAVendorsHostSeesOnlyThatVendor(t *testing.T) {
	r := rig.Start(t, "")
	for _, path := range []string{"/v2/validity/a@example.com?timeout=5&key=test-key", "/_mockmail/ca.pem", "/"} {
		rig.Must(r.Try("GET", path, "", "Host", "MAIL.surenotifyapi.com:443")).
			Is(403, `{"message":"Missing Authentication Token"}`)
	}
}

func TestLinksComeFromTheHostOrThePublicURL(t *testing.T) {
	t.Parallel()
	for public, want := range map[string]string{"": "http://mockmail:9999/_mockmail/",
		"https://mail.internal.example/": "https://mail.internal.example/_mockmail/"} {
		r := rig.Another(t, "", func(o *mockmail.Options) { o.PublicURL = public })
		id := r.Do("POST", "/v1/messages", rig.SendTo("a@example.com"),
			"x-api-key", "test-key", "Host", "mockmail:9999").At("success.0.id")
		rig.Contains(t, r.Message(id).At("links.0"), want)
	}
}

func TestTheControlAPIRefusesForeignHostsAndSites(t *testing.T) {
	r := rig.Start(t, "", func(o *mockmail.Options) { o.AllowHosts = []string{"*.ci.example"} })
	for _, path := range []string{"/_mockmail/", "/_mockmail/v1/sandboxes/default"} {
		for host, status := range map[string]int{
			"localhost:1": 200, "[::1]:1": 200, "10.0.0.7": 200, "mockmail": 200, "a.ci.example": 200,
			"evil.example": 403, "localhost.evil.example:8780": 403, "127.0.0.1.evil.example": 403,
			"mockmail.ci.svc:8780": 200, "Mockmail.ci.svc.cluster.local.": 200, "host.containers.internal": 200,
			"host.docker.internal": 200, "mockmail.svc.evil.example": 403, "evil.notsvc": 403, "a.cluster.local": 403,
		} {
			r.Do("GET", path, "", "Host", host).OK(status)
		}
	}
	r.Send("kept@example.com")
	const reset = "/_mockmail/v1/sandboxes/default/reset"
	for _, header := range [][2]string{{"Origin", "https://evil.example"},
		{"Origin", "null"}, {"Origin", "http://127.0.0.1:1"}, {"Sec-Fetch-Site", "cross-site"}} {
		r.Do("POST", reset, "", header[0], header[1]).OK(403)
	}
	r.Get("/messages").Has(`{"total":1}`)
	r.Do("GET", "/_mockmail/", "", "Sec-Fetch-Site", "cross-site", "Sec-Fetch-Dest", "document").OK(200)
	r.Do("POST", reset, "", "Origin", r.URL, "Sec-Fetch-Site", "same-origin").OK(200)
}

func TestHealthAnswersUnderAnyHostName(t *testing.T) {
	r := rig.Start(t, "")
	for _, host := range append([]string{"mockmail.ci", "10-1-2-3.ci.pod.cluster.local:8780"}, vendorHosts...) {
		r.Do("GET", "/_mockmail/health", "", "Host", host).OK(200).Has(`{"status":"ok"}`)
	}
	r.Get("/requests").Has(`{"total":0}`)
}

func TestATokenGuardsTheControlAPIAndTheDashboard(t *testing.T) {
	r := rig.Start(t, "", func(o *mockmail.Options) { o.Token = "secret" })
	for _, path := range []string{"/_mockmail/", "/_mockmail/metrics", "/_mockmail/v1/sandboxes/default/messages"} {
		r.Do("GET", path, "").OK(401)
		r.Do("GET", path, "", "Authorization", "Bearer wrong").OK(401)
		r.Do("GET", path, "", "Authorization", "Bearer secret").OK(200)
		r.Do("GET", path, "", "Authorization", rig.Basic("anybody", "secret")).OK(200)
	}
	r.Do("GET", "/_mockmail/health", "").OK(200)
	r.Send("a@example.com")
}

func TestKeysAreStillMadeAfterTheStateFolderHasBeenSwept(t *testing.T) {
	state := filepath.Join(t.TempDir(), "cache")
	r := rig.Start(t, "", func(o *mockmail.Options) { o.StateDir = state })
	rig.NoError(t, os.RemoveAll(state))
	rig.Equal(t, r.RoundTrip(rig.SmallCSV), rig.SmallResult)
	rig.Must(os.Stat(filepath.Join(state, "ssh_host_ed25519.pem")))
}

func TestTheHTTPPortAlsoTakesTLS(t *testing.T) {
	r := rig.Start(t, "")
	client := &http.Client{Transport: &http.Transport{TLSClientConfig: r.Roots()}}
	defer client.CloseIdleConnections()
	secure := strings.Replace(r.URL, "http", "https", 1)
	for range 2 {
		resp, err := client.Get(secure + "/v2/validity/a@example.com?timeout=5&key=test-key")
		rig.NoError(t, err)
		rig.Contains(t, string(rig.Must(io.ReadAll(resp.Body))), "verified")
		rig.NoError(t, resp.Body.Close())
	}
	r.Get("/requests").Lists("items", "origin", secure+" "+secure)
}

func TestAnAliasIsAVendorsNameOnAllItsProtocols(t *testing.T) {
	r := rig.Start(t, "", func(o *mockmail.Options) {
		o.Aliases = map[string]string{"SMTP.shop.example.": "eevid", "lists.shop.example": "qas"}
	})
	rig.Must(viaProxy(r, "GET", "https://lists.shop.example/v2/validity/a@example.com?timeout=5&key=test-key", "")).
		OK(200)
	rig.Must(viaProxy(r, "POST", "https://smtp.shop.example/v1/messages", rig.SendTo("a@example.com"))).
		Is(404, `{"id":"-1","error":"Not Found"}`)
	rig.Contains(t, r.Do("GET", "/_mockmail/known_hosts", "").Body, "\nlists.shop.example ssh-ed25519 ")
	rig.Contains(t, r.Do("GET", "/_mockmail/v1/server", "").Body,
		`{"host":"smtp.shop.example","port":25,"protocol":"smtp"}`,
		`{"host":"lists.shop.example","port":22,"protocol":"sftp"}`)

	for alias, cause := range map[[2]string]string{
		{"a.example", "eevidd"}:             `did you mean "eevid"`,
		{"a.example:25", "eevid"}:           "is not a host name",
		{"192.0.2.1", "eevid"}:              "is not a host name",
		{"localhost", "eevid"}:              "mockmail itself",
		{"sftp2.qasemail.qas.com", "eevid"}: "is a name of qas already",
	} {
		_, err := mockmail.Start(mockmail.Options{Aliases: map[string]string{alias[0]: alias[1]}})
		rig.Fails(t, err, "--alias", cause)
	}
}
