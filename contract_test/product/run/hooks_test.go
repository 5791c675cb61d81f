//go:build interop && linux

package run_test

import (
	"cmp"
	"encoding/pem"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

// bystander is a server at otherHost, which answers every request with its own name.
func bystander(t *testing.T, secure bool) (server *httptest.Server, url string) {
	server = httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		_, _ = io.WriteString(w, "the bystander")
	}))
	rig.NoError(t, server.Listener.Close())
	server.Listener = rig.Must(net.Listen("tcp", otherAddress+":0"))
	server.Config.ErrorLog = log.New(io.Discard, "", 0) // some clients are meant to refuse its certificate
	if secure {
		server.StartTLS()
	} else {
		server.Start()
	}
	t.Cleanup(server.Close)
	return server, strings.Replace(server.URL, otherAddress, otherHost, 1) + "/"
}

func caFileOf(t *testing.T, server *httptest.Server) string {
	block := &pem.Block{Type: "CERTIFICATE", Bytes: server.Certificate().Raw}
	return rig.WriteFile(t, filepath.Join(t.TempDir(), "own.pem"), string(pem.EncodeToMemory(block)))
}

// proxyAware are clients that would send another host's traffic to mockmail, if they saw its proxy variables.
var proxyAware = []string{
	"node axios", "python urllib", "python requests", "python httpx", "python pycurl", "ruby net/http", "ruby faraday",
	"ruby excon", "ruby typhoeus", "php curl", "php guzzle", "php symfony", "perl tiny", "sh wget",
}

func TestInteropOtherHostsAreReachedAsWithoutMockmail(t *testing.T) {
	_, plain := bystander(t, false)
	for _, name := range append(proxyAware, "php stream", "perl lwp", "python aiohttp", "ruby http") {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			rig.Contains(t, rig.Exits(t, run(t, "--strict", client(t, name, plain)...), 0), "the bystander")
		})
	}
}

func TestInteropTheUsersOwnAuthoritiesStayTrustedBesideOurs(t *testing.T) {
	server, secure := bystander(t, true)
	own, settings := caFileOf(t, server), t.TempDir()
	rig.WriteFile(t, filepath.Join(settings, "own.ini"), "curl.cainfo="+own+"\nopenssl.cafile="+own+"\n")
	php := "PHP_INI_SCAN_DIR=:" + settings
	java := func(kind string) string {
		store := filepath.Join(settings, "own store."+kind)
		rig.Exits(t, exec.Command("keytool", "-importcert", "-noprompt", "-file", own, "-keystore", store,
			"-storetype", kind, "-storepass", "secret"), 0)
		return `JAVA_TOOL_OPTIONS=-Djavax.net.ssl.trustStore="` + store + `" -Djavax.net.ssl.trustStorePassword=secret`
	}
	for name, variable := range map[string]string{
		"node fetch": "NODE_EXTRA_CA_CERTS=" + own, "python requests": "REQUESTS_CA_BUNDLE=" + own,
		"python gevent": "REQUESTS_CA_BUNDLE=" + filepath.Dir(own), "sh curl": "CURL_CA_BUNDLE=" + own,
		"python urllib": "SSL_CERT_FILE=" + own, "ruby net/http": "SSL_CERT_FILE=" + own,
		"perl lwp": "PERL_LWP_SSL_CA_FILE=" + own, "php curl": php, "php stream": php,
		"sh wget":         "WGETRC=" + rig.WriteFile(t, filepath.Join(settings, "wgetrc"), "ca-certificate = "+own),
		"java HttpClient": java("jks"), "java HttpURLConnection": java("pkcs12"),
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			other := func(variables ...string) string {
				out, _ := with(run(t, "", client(t, name, secure)...),
					append(variables, "NO_PROXY=example.com")...).CombinedOutput()
				return string(out)
			}
			rig.Lacks(t, other(), "the bystander")
			rig.Contains(t, other(variable), "the bystander")
			rig.Exits(t, with(run(t, reached, client(t, name, sendURL)...), variable), 0)
		})
	}
}

func TestInteropTheUsersProxyGetsOtherHostsAndNeverAVendor(t *testing.T) {
	for _, name := range proxyAware {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			proxy := rig.Listen(t, func(int, rig.Reply) int { return http.StatusForbidden })
			variables := []string{"http_proxy=" + proxy.URL, "https_proxy=" +
				proxy.URL, "HTTP_PROXY=" + proxy.URL, "HTTPS_PROXY=" + proxy.URL}
			for _, flags := range []string{reached, reached + " --isolate --reach " + proxy.Listener.Addr().String()} {
				rig.Exits(t, with(run(t, flags, client(t, name, sendURL)...), variables...), 0)
			}
			rig.Equal(t, len(proxy.Got()), 0)
			for i, scheme := range []string{"http", "https"} {
				_ = with(run(t, "", client(t, name, scheme+"://"+otherHost+"/")...), variables...).Run()
				if got := proxy.Got(); len(got) <= i || !strings.HasPrefix(got[len(got)-1].Request.Host, otherHost) {
					t.Errorf("the user's proxy did not get the %s request", scheme)
				}
			}
		})
	}
}

func TestInteropNodesOwnMocksWorkAsWithoutMockmail(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"node nock", "node msw"} {
		for _, target := range []string{sendURL, "https://" + otherHost + "/", "http://" + otherHost + "/"} {
			rig.Contains(t, rig.Exits(t, run(t, "--strict", client(t, name, target)...), 0), `{"mocked":true}`)
		}
	}
}

func TestInteropARuntimeHidesTheProxyFromItselfAndKeepsItForItsChildren(t *testing.T) {
	const (
		node = "if (process.env.HTTPS_PROXY) throw 'seen'; " +
			"const cp = require('child_process'), [, c] = process.argv; "
		python3 = "import os, subprocess, sys; assert 'https_proxy' not in os.environ; c = sys.argv[1]; "
		ruby    = "abort 'seen' if ENV['http_proxy'] || ENV.key?('HTTPS_PROXY'); c = ARGV[0]; "
	)
	for _, parent := range [][]string{
		{"node", "-e", node + "cp.execSync(c)"},
		{"node", "-e", node + "cp.spawnSync('sh', ['-c', c], { env: { ...process.env } })"},
		{"node", "-e", node + "require('util').promisify(cp.exec)(c)"},
		{"node", "-e", node +
			"new (require('worker_threads').Worker)(`require('child_process').execSync(${JSON.stringify(c)})`, " +
			"{ eval: true })"},
		{python, "-c", python3 + "os.system(c)"},
		{python, "-c", python3 + "subprocess.run(c, shell=True, env=os.environ.copy())"},
		{python, "-c", python3 + "subprocess.run(['/bin/sh', '-c', c], close_fds=False)"},
		{python, "-c", python3 + "os.execvpe('sh', ['sh', '-c', c], dict(os.environ))"},
		{"ruby", "-w", "-e", ruby + "system(c)"},
		{"ruby", "-e", ruby + "system(ENV.to_h, c, unsetenv_others: true)"},
		{"perl", "-w", "-e", "system $ARGV[0]"},
	} {
		t.Run(parent[0], func(t *testing.T) {
			t.Parallel()
			rig.Lacks(t, rig.Exits(t, run(t, reached, append(parent, "sh client.sh curl "+sendURL)...), 0), "warning")
		})
	}
}

func TestInteropTheUsersOwnHooksStillRunInAFolderWithAnyName(t *testing.T) {
	own := t.TempDir()
	file := func(name, content string) string { return rig.WriteFile(t, filepath.Join(own, name), content) }
	file("sitecustomize.py", "print('own hook')")
	file("own.rb", "puts 'own hook'")
	file("Own.pm", "print 'own hook'; 1;")
	file("own.ini", "auto_prepend_file="+file("own.php", "own hook"))
	for name, variables := range map[string][]string{
		"node fetch":      {"NODE_OPTIONS=--require " + file("own.cjs", "console.log('own hook')")},
		"python aiohttp":  {"PYTHONPATH=" + own},
		"ruby http":       {"RUBYLIB=" + own, "RUBYOPT=-rown"},
		"perl lwp":        {"PERL5LIB=" + own, "PERL5OPT=-MOwn"},
		"php stream":      {"PHP_INI_SCAN_DIR=:" + own},
		"php curl":        {"PHP_INI_SCAN_DIR=:" + own},
		"java HttpClient": {"JAVA_TOOL_OPTIONS=-Down=hook"},
		"sh wget":         {"WGETRC=" + file("wgetrc", "content_on_error = on\nsave_headers = on")},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			temp := filepath.Join(t.TempDir(), `a folder's "name" ${é}`)
			rig.NoError(t, os.Mkdir(temp, 0o700))
			sign := cmp.Or(map[string]string{
				"java HttpClient": "-Down=hook", "sh wget": "HTTP/1.1 200",
			}[name], "own hook")
			// A run inside a run takes the place of the outer one.
			inner := slices.Concat([]string{rig.Binary(), "run", "--fail-on=warning", "--"}, client(t, name, sendURL))
			cmd := with(run(t, "", inner...), append(variables, "TMPDIR="+temp)...)
			rig.Contains(t, rig.Exits(t, cmd, 0), sign, "requests: surenotify 1", "requests: none")
		})
	}
}

func TestInteropJavaGoesRoundTheProxyAsNoProxySays(t *testing.T) {
	t.Parallel()
	const direct = `corp.example a.corp.example dot.example a.dot.example port.example:8080
		10.1.2.3 172.16.0.1 172.31.9.9 198.51.100.5 [::1] [fd12::1] own.example`
	const proxied = "notcorp.example 172.32.0.1 198.51.100.8 [2001:db8::1] mail.surenotifyapi.com wsx.sp247.net"
	var urls []string
	for host := range strings.FieldsSeq(direct + " " + proxied) {
		urls = append(urls, "https://"+host+"/")
	}
	cmd := with(run(t, "", client(t, "java ways", urls...)...),
		"NO_PROXY=corp.example, "+
			".dot.example,port.example:8080,10.0.0.0/8,172.16.0.0/12,198.51.100.4/30,fc00::/7,sp247.net:443",
		"JAVA_TOOL_OPTIONS=-Dhttp.nonProxyHosts=own.example|mail.*")
	rig.Contains(t, rig.Exits(t, cmd, 0), "["+strings.Repeat("DIRECT, ", 12)+strings.Repeat("HTTP, ", 5)+"HTTP]")
}

func TestInteropAVendorHasOnlyItsOwnPorts(t *testing.T) {
	t.Parallel()
	for _, flags := range []string{"", "--isolate"} {
		for _, name := range []string{"python smtplib", "node ssh2", "ruby net/smtp", "perl smtp"} {
			out, _ := run(t, flags, client(t, name, "mail.surenotifyapi.com")...).CombinedOutput()
			rig.Contains(t, strings.ToLower(string(out)), "refused", "requests: none")
		}
	}
}

func TestInteropEnvSteersClientsToARunningServer(t *testing.T) {
	server := rig.Serve(t, rig.Command(t))
	defer server.Stop(syscall.SIGTERM)
	_, other := bystander(t, false)
	inShell := func(name, target string) string {
		// Twice, as in a shell that has had the settings before.
		const script = `eval "$("$0" env)" && first=$(env) && ` +
			`eval "$("$0" env)" && test "$first" = "$(env)" && exec "$@"`
		cmd := rig.Command(t)
		cmd.Path, cmd.Args, cmd.Dir = "/bin/sh", append([]string{"sh", "-c", script, rig.Binary()},
			client(t, name, target)...), "testdata"
		return rig.Exits(t, with(cmd, "MOCKMAIL_URL="+server.URL), 0)
	}
	names := []string{"node axios", "python aiohttp", "ruby http", "php stream", "perl lwp"}
	for _, name := range names {
		inShell(name, sendURL)
		rig.Contains(t, inShell(name, other), "the bystander")
	}
	inShell("sh wget", sendURL)
	inShell("python smtplib", "secure.eevid.com")
	server.Get("/messages").Has(`{"total":7}`)
}

func TestInteropDotenvValuesSurviveTheirReaders(t *testing.T) {
	for _, key := range []string{`a#b $HOME #c`, `it's #1`} {
		r := rig.Another(t, "vendors: {surenotify: {api_key: "+rig.Quote(key)+"}}")
		file := rig.WriteFile(t, filepath.Join(t.TempDir(), ".env"),
			rig.Exits(t, rig.Command(t, "env", "--url", r.URL, "--format=dotenv"), 0))
		const name = "MOCKMAIL_SURENOTIFY_API_KEY"
		for _, reader := range [][]string{
			{"node", "-e", "console.log(require('dotenv').parse(fs.readFileSync(process.argv[1]))." + name + ")"},
			{python, "-c", "import dotenv, sys; print(dotenv.dotenv_values(sys.argv[1])['" + name + "'])"},
			{"ruby", "-rdotenv", "-e", "puts Dotenv::Parser.call(File.read(ARGV[0]))['" + name + "']"},
			{"sh", "-c", `. "$0"; echo "$` + name + `"`},
		} {
			cmd := exec.Command(reader[0], append(reader[1:], file)...)
			cmd.Dir = "testdata"
			rig.Equal(t, rig.Exits(t, cmd, 0), key+"\n")
		}
	}
}

func TestInteropALibraryThatIsLoadedBeforeTheHookIsSteeredToo(t *testing.T) {
	t.Parallel()
	for _, command := range [][]string{
		{"perl", "-MNet::SMTP", "client.pl", "smtp", smtpHost},
		{"perl", "-MMojo::UserAgent", "client.pl", "mojo", sendURL},
		{"perl", "-MLWP::Protocol::https", "client.pl", "lwp", sendURL},
		{"perl", "-MIO::Socket::INET", "-e", `print {IO::Socket::INET->new("wsx.sp247.net:80")} ""`},
		{"ruby", "-rhttpclient", "client.rb", "httpclient", sendURL},
		{"ruby", "-rtyphoeus", "client.rb", "typhoeus", sendURL},
		{"ruby", "-rresolv-replace", "client.rb", "http", sendURL},
	} {
		rig.Exits(t, run(t, "--alias "+smtpHost+"=eevid", command...), 0)
	}
}
