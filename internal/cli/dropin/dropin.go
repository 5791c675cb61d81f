// Package dropin works out the environment in which an unmodified program
// reaches mockmail under the vendors' real names, with certificate checks on.
package dropin

import (
	"context"
	"crypto/sha256"
	_ "embed"
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/mockmail/mockmail/internal/base/statedir"
	"github.com/mockmail/mockmail/internal/base/wire"
	"github.com/mockmail/mockmail/internal/front/control"
	"github.com/mockmail/mockmail/internal/simkit/controlapi"
)

//go:embed preload.cjs
var preload []byte

// Variable is one setting.
type Variable struct{ Name, Value string }

// Target is a running server and one of its sandboxes.
type Target struct{ URL, Token, Sandbox string }

// facts is what the server says of itself.
type facts struct {
	control.Server
	Credentials map[string]json.RawMessage `json:"credentials"`
	ca          []byte
}

func ask(ctx context.Context, t Target) (f facts, err error) {
	c := control.NewClient(t.URL, t.Token)
	defer c.Close()
	for _, path := range []string{
		controlapi.V1 + "/server", controlapi.V1 + "/sandboxes/" + url.PathEscape(t.Sandbox),
	} {
		if err := c.JSON(ctx, http.MethodGet, path, nil, &f); err != nil {
			return f, err
		}
	}
	f.ca, err = c.Bytes(ctx, http.MethodGet, controlapi.Root+"/ca.pem", nil)
	return f, err
}

// Environment returns the settings for a server. It writes the files that they
// name under dir, and builds on the present settings, which getenv reads.
func Environment(ctx context.Context, t Target, dir string, getenv func(string) string) ([]Variable, error) {
	base, err := url.Parse(t.URL)
	if err != nil || base.Scheme != "http" || base.Host == "" {
		return nil, fmt.Errorf("%q is not the http:// URL of a server, which is also the proxy", t.URL)
	}
	f, err := ask(ctx, t)
	if err != nil {
		return nil, err
	}
	if dir, err = writeFiles(dir, f.ca, getenv("SSL_CERT_FILE")); err != nil {
		return nil, err
	}
	var hosts []string
	for _, v := range f.Vendors {
		hosts = append(hosts, v.Hosts...)
	}
	proxy, bundle := "http://"+base.Host, filepath.Join(dir, bundleFile)
	direct := bypass(getenv("NO_PROXY")+","+getenv("no_proxy"), base.Hostname(), hosts)
	vars := []Variable{
		{"MOCKMAIL_URL", proxy}, {"MOCKMAIL_HTTPS_URL", f.Addresses.HTTPS},
		{"MOCKMAIL_SFTP_ADDR", f.Addresses.SFTP}, {"MOCKMAIL_SMTP_ADDR", f.Addresses.SMTP},
		{"MOCKMAIL_CA_FILE", filepath.Join(dir, caFile)}, {"MOCKMAIL_VENDOR_HOSTS", strings.Join(hosts, ",")},
	}
	if t.Token != "" {
		vars = append(vars, Variable{"MOCKMAIL_TOKEN", t.Token})
	}
	for _, v := range f.Vendors {
		fields := wire.Texts(f.Credentials[v.Name])
		for _, name := range slices.Sorted(maps.Keys(fields)) {
			vars = append(vars, Variable{strings.ToUpper("MOCKMAIL_" + v.Name + "_" + name), fields[name]})
		}
	}
	return append(vars, []Variable{
		// Ruby reads only the lower-case http_proxy, even for HTTPS.
		{"HTTPS_PROXY", proxy}, {"https_proxy", proxy}, {"HTTP_PROXY", proxy}, {"http_proxy", proxy},
		{"NO_PROXY", strings.Join(direct, ",")}, {"no_proxy", strings.Join(direct, ",")},
		{"SSL_CERT_FILE", bundle}, {"CURL_CA_BUNDLE", bundle},
		{"REQUESTS_CA_BUNDLE", bundle}, {"NODE_EXTRA_CA_CERTS", bundle},
		{"NODE_OPTIONS", extend(getenv("NODE_OPTIONS"),
			`--require "`+strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(filepath.Join(dir, preloadFile))+`"`)},
		{"JAVA_TOOL_OPTIONS", extend(getenv("JAVA_TOOL_OPTIONS"),
			javaOptions(base, direct, filepath.Join(dir, trustStoreFile)))},
	}...), nil
}

func extend(options, more string) string {
	if strings.HasSuffix(options, more) {
		return options
	}
	return strings.TrimSpace(options + " " + more)
}

// bypass lists the hosts that go round the proxy: this machine, the server, and
// those of the user's that would not send a vendor's traffic to the real vendor.
func bypass(present, server string, vendorHosts []string) (direct []string) {
	entries := strings.FieldsFunc(present, func(r rune) bool { return r == ',' || r == ' ' })
	for _, entry := range append([]string{"localhost", "127.0.0.1", "::1", server}, entries...) {
		suffix := strings.ToLower(strings.TrimLeft(strings.TrimSuffix(strings.TrimSuffix(entry, ":443"), ":80"), "*."))
		coversVendor := slices.ContainsFunc(vendorHosts, func(host string) bool {
			return strings.HasSuffix(host, suffix)
		})
		if !coversVendor && !slices.Contains(direct, entry) {
			direct = append(direct, entry)
		}
	}
	return direct
}

func javaOptions(proxy *url.URL, direct []string, trustStore string) string {
	patterns := make([]string, len(direct))
	for i, host := range direct {
		patterns[i] = host
		if strings.HasPrefix(host, ".") {
			patterns[i] = "*" + host
		}
	}
	options := []string{
		"-Dhttps.proxyHost=" + proxy.Hostname(), "-Dhttps.proxyPort=" + proxy.Port(),
		"-Dhttp.proxyHost=" + proxy.Hostname(), "-Dhttp.proxyPort=" + proxy.Port(),
		"-Dhttp.nonProxyHosts=" + strings.Join(patterns, "|"),
		`-Djavax.net.ssl.trustStore="` + strings.ReplaceAll(trustStore, `"`, `"'"'"`) + `"`,
		"-Djavax.net.ssl.trustStorePassword=" + trustStorePassword,
	}
	return strings.Join(options, " ")
}

const (
	caFile         = "ca.pem"
	bundleFile     = "bundle.pem"
	trustStoreFile = "truststore.p12"
	preloadFile    = "preload.cjs"
)

// writeFiles gives each CA a folder of its own, so that two servers' settings can be in use at once.
func writeFiles(parent string, ca []byte, presentBundle string) (dir string, err error) {
	if dir, err = filepath.Abs(filepath.Join(parent, fmt.Sprintf("client-%.6x", sha256.Sum256(ca)))); err != nil {
		return "", err
	}
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return "", err
	}
	bundle := trustBundle(ca, presentBundle)
	store, err := trustStore(bundle)
	if err != nil {
		return "", err
	}
	for name, content := range map[string][]byte{
		caFile: ca, bundleFile: bundle, trustStoreFile: store, preloadFile: preload,
	} {
		if err := statedir.WriteFile(filepath.Join(dir, name), content); err != nil {
			return "", err
		}
	}
	return dir, nil
}
