package findings_test

import (
	"bufio"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"io"
	"log"
	"math/big"
	"net"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/mockmail/mockmail"
	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

// rawReceiver reads one request from each connection, writes its answer and hangs up. It returns its address.
func rawReceiver(t *testing.T, answer func(n int) string) (address string, read *atomic.Int32) {
	l, read := rig.Must(net.Listen("tcp", "127.0.0.1:0")), new(atomic.Int32)
	var serving sync.WaitGroup
	serving.Go(func() {
		for conn, err := l.Accept(); err == nil; conn, err = l.Accept() {
			if req, err := http.ReadRequest(bufio.NewReader(conn)); err == nil {
				_, _ = io.Copy(io.Discard, req.Body)
				_, _ = io.WriteString(conn, answer(int(read.Add(1))))
			}
			_ = conn.Close()
		}
	})
	t.Cleanup(func() {
		_ = l.Close()
		serving.Wait()
	})
	return l.Addr().String(), read
}

const okReply = "HTTP/1.1 200 OK\r\nContent-Length: 0\r\n\r\n"

// deliver has n delivery callbacks posted to a URL, all at one time.
func deliver(r *rig.Rig, url string, n int) {
	r.T.Helper()
	r.Hook(3, url)
	for ; n > 0; n -= 100 {
		recipients := rig.Repeat(min(n, 100), `{"address":"jo%d@example.org"}`)
		r.Surenotify("POST", "/v1/messages", rig.SendBody(`"recipients":[`+recipients+`]`)).OK(200)
	}
	r.Advance("1s")
}

func TestAReceiverThatHangsUpAfterEachAnswerGetsEachCallbackOnce(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		reply     string
		callbacks int
	}{
		"HTTP/1.1": {okReply, 40}, "under load": {okReply, 1500}, "HTTP/1.0": {"HTTP/1.0 200 OK\r\n\r\nok", 40},
		"a promise to keep alive": {"HTTP/1.0 204 No Content\r\nConnection: keep-alive\r\n\r\n", 40},
	} {
		t.Run(name, func(t *testing.T) {
			r := rig.Start(t, "")
			address, read := rawReceiver(t, func(int) string { return c.reply })
			deliver(r, "http://"+address, c.callbacks)
			rig.Equal(t, r.Get("/callbacks?state=delivered&limit=1").At("total"), strconv.Itoa(c.callbacks))
			rig.Equal(t, int(read.Load()), c.callbacks)
			hasFindings(r, "")
		})
	}
}

func TestAReceiverThatReadsACallbackAndHangsUpIsReported(t *testing.T) {
	r := rig.Start(t, "")
	var read atomic.Int32
	receiver := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, post *http.Request) {
		_, _ = io.Copy(io.Discard, post.Body)
		if read.Add(1) == 20 {
			panic(http.ErrAbortHandler)
		}
	}))
	defer receiver.Close()
	deliver(r, receiver.URL, 40)
	rig.Equal(t, read.Load(), 40)
	rig.Contains(t, hasFindings(r, "callback-unreachable").At("items.0.message"), "closed the connection without")
}

func TestRejectingAForgeryIsNoFindingAtAnyAttempt(t *testing.T) {
	r := rig.Start(t, "")
	for _, status := range []int{400, 401, 403, 404, 422} {
		box := r.Sandbox("faults: [{callback: bad-signature, event: delivery}]")
		box.Hooks(func(_ int, post rig.Reply) int {
			return map[string]int{"delivery": status, "bounce": 200}[post.At("event")]
		})
		box.Send("bounce@mockmail.test")
		box.Advance("4h")
		box.Get("/callbacks").Lists("items", "state", "delivered failed")
		hasFindings(box, "")
	}
}

func TestACrashAtALaterAttemptOfAForgeryIsReportedOnce(t *testing.T) {
	r := rig.Start(t, "faults: [{callback: bad-signature}]")
	r.Hooks(func(n int, _ rig.Reply) int { return map[bool]int{true: 401, false: 500}[n == 1] })
	r.Send("jo@example.org")
	r.Advance("4h")
	hasFindings(r, "callback-failed")
}

func TestCrashingOnAForgeryIsAFindingThatAdvisesRefusingIt(t *testing.T) {
	r := rig.Start(t, "")
	for code, reply := range map[string]string{
		"callback-failed": "HTTP/1.0 500 Oops\r\n\r\n", "callback-unreachable": "",
	} {
		box := r.Sandbox("faults: [{callback: bad-signature}]")
		address, _ := rawReceiver(t, func(int) string { return reply })
		deliver(box, "http://"+address, 1)
		finding := hasFindings(box, code).Part("items.0")
		rig.Contains(t, finding.Body, "wrongly signed", "4xx")
		rig.Lacks(t, finding.Body, "2xx")
	}
}

func TestANameUnderLocalhostIsLoopback(t *testing.T) {
	r := rig.Start(t, "")
	for _, ip := range []string{"127.0.0.1", "::1"} {
		l, err := net.Listen("tcp", net.JoinHostPort(ip, "0"))
		if err != nil && ip == "::1" {
			continue // IPv6 is off
		}
		var host atomic.Value
		receiver := &httptest.Server{Listener: l, Config: &http.Server{
			Handler: http.HandlerFunc(func(_ http.ResponseWriter, post *http.Request) { host.Store(post.Host) }),
		}}
		receiver.Start()
		t.Cleanup(receiver.Close)
		_, port, _ := net.SplitHostPort(l.Addr().String())
		for _, name := range []string{"shop.localhost", "a.Shop.LOCALHOST.", "localhost."} {
			deliver(r, "http://"+name+":"+port+"/", 1)
			hasFindings(r, "")
			rig.Equal(t, host.Load(), any(name+":"+port))
		}
	}
}

// tlsReceiver has a self-signed certificate for 127.0.0.1, as far as change leaves it so.
func tlsReceiver(t *testing.T, change func(*x509.Certificate, *tls.Config)) (url, certificateFile string) {
	template, config := &x509.Certificate{
		SerialNumber: big.NewInt(1), Subject: pkix.Name{CommonName: "My shop"}, IPAddresses: []net.IP{{127, 0, 0, 1}},
		NotBefore: time.Now().Add(-2 * time.Hour), NotAfter: time.Now().Add(time.Hour),
	}, new(tls.Config)
	if change != nil {
		change(template, config)
	}
	key := rig.Must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader))
	der := rig.Must(x509.CreateCertificate(rand.Reader, template, template, key.Public(), key))
	config.Certificates = []tls.Certificate{{Certificate: [][]byte{der}, PrivateKey: key}}
	receiver := httptest.NewUnstartedServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {}))
	receiver.TLS, receiver.Config.ErrorLog = config, log.New(io.Discard, "", 0)
	receiver.StartTLS()
	t.Cleanup(receiver.Close)
	text := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: der})
	return receiver.URL, rig.WriteFile(t, filepath.Join(t.TempDir(), "receiver.pem"), string(text))
}

func TestAFailedCallbacksFindingNamesItsCause(t *testing.T) {
	r := rig.Start(t, "")
	secure := func(change func(*x509.Certificate, *tls.Config)) string {
		url, _ := tlsReceiver(t, change)
		return url
	}
	answering := func(reply string) string {
		address, _ := rawReceiver(t, func(int) string { return reply })
		return "http://" + address
	}
	const unreachable, failed = "callback-unreachable", "callback-failed"
	for _, c := range []struct{ url, code, cause, remedy string }{
		{secure(nil), unreachable, `(subject "CN=My shop", issuer "CN=My shop") is self-signed`, "--callback-ca FILE"},
		{
			secure(func(c *x509.Certificate, _ *tls.Config) { c.NotAfter = time.Now().Add(-time.Hour) }),
			unreachable, "expired at", "a new certificate",
		},
		{
			secure(func(c *x509.Certificate, _ *tls.Config) { c.NotBefore = time.Now().Add(time.Hour / 2) }),
			unreachable, "is not valid before", "real clock",
		},
		{
			secure(func(c *x509.Certificate, _ *tls.Config) { c.IPAddresses, c.DNSNames = nil, []string{"shop.test"} }),
			unreachable, "is not for 127.0.0.1: it is for shop.test", "subjectAltName",
		},
		{
			secure(func(c *x509.Certificate, _ *tls.Config) { c.IPAddresses = nil }),
			unreachable, "it has no subjectAltName", "--callback-ca",
		},
		{
			secure(func(_ *x509.Certificate, c *tls.Config) {
				c.MinVersion, c.MaxVersion = tls.VersionTLS10, tls.VersionTLS11
			}),
			unreachable, "refused the TLS handshake", "TLS 1.2",
		},
		{strings.Replace(rig.Listen(t, nil).URL, "http", "https", 1), unreachable, "does not speak TLS", "http://"},
		{strings.Replace(secure(nil), "https", "http", 1), failed, "that port speaks TLS", "https://"},
		{answering("\x15\x03\x01\x00\x02\x02\x50"), unreachable, "that port speaks TLS", "https://"},
		{answering(""), unreachable, "closed the connection without an answer", "crash"},
		{answering("220 mail ready\r\n"), unreachable, "is not HTTP/1", "the port"},
		{"http://no..such.name/", unreachable, "does not resolve", "host name"}, // which no resolver is asked for
		{answering("HTTP/1.0 302 Found\r\nLocation: /login\r\n\r\n"), failed, "a redirect to /login", "the final URL"},
		{answering("HTTP/1.0 401 No\r\n\r\n"), failed, "with 401", "genuine"},
		{answering("HTTP/1.0 404 No\r\n\r\n"), failed, "with 404", "a route for POST"},
	} {
		box := r.Sandbox("")
		deliver(box, c.url, 1)
		finding := hasFindings(box, c.code).Part("items.0")
		rig.Contains(t, finding.At("message"), c.cause)
		rig.Contains(t, finding.At("remedy"), c.remedy)
		rig.Lacks(t, finding.Body, "Start the receiver", "container")
	}
}

func TestASlowReceiversFindingNamesTheTimeout(t *testing.T) {
	r := rig.Start(t, "", func(o *mockmail.Options) { o.Limits.CallbackTimeout = time.Second })
	silent := rig.Must(net.Listen("tcp", "127.0.0.1:0")) // the system takes the connection, and nobody reads it
	defer silent.Close()
	deliver(r, "http://"+silent.Addr().String(), 1)
	r.Get("/findings?wait=30s")
	rig.Contains(t, hasFindings(r, "callback-unreachable").Body, "no answer within 1s", "--callback-timeout")
}

func TestCallbackCATrustsEachOfItsFilesAndNoOtherReceiver(t *testing.T) {
	t.Parallel()
	first, firstFile := tlsReceiver(t, nil)
	second, secondFile := tlsReceiver(t, nil)
	other, _ := tlsReceiver(t, nil)
	r := rig.Serve(t, rig.Command(t, "--scenario=frozen", "--callback-ca", firstFile, "--callback-ca", secondFile)).Rig
	deliver(r, first, 1)
	deliver(r, second, 1)
	deliver(r, other, 1)
	r.Get("/callbacks").Lists("items", "state", "pending delivered delivered")
}

func TestCallbackCANamesAFileThatItCannotUse(t *testing.T) {
	t.Parallel()
	text := rig.WriteFile(t, filepath.Join(t.TempDir(), "notes.txt"), "no certificate")
	rig.Contains(t, rig.Exits(t, rig.Command(t, "--callback-ca", text), 1), "--callback-ca", "notes.txt", "PEM")
	rig.Contains(t, rig.Exits(t, rig.Command(t, "--callback-ca", "gone.pem"), 1), "--callback-ca", "gone.pem")
}
