package dropin

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/subtle"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httputil"
	"net/url"
	"slices"
	"strings"
	"sync"

	"golang.org/x/net/http/httpproxy"

	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/base/wire"
	"github.com/mockmail/mockmail/internal/simkit"
)

// Relay is a proxy for the clients whose sockets no hook can reach, such as libcurl.
// It sends a vendor's traffic to mockmail, and any other where it would have gone
// without mockmail. Only a program that has its URL can use it.
type Relay struct {
	URL string

	routes   []Route
	ownProxy func(*url.URL) (*url.URL, error)
	login    string
	server   http.Server
	forward  httputil.ReverseProxy
}

// StartRelay listens on loopback.
func StartRelay(s Server, own Settings) (*Relay, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return nil, err
	}
	either := func(name string) string {
		return cmp.Or(own.get(name), own.get(strings.ToUpper(name)), own.get("all_proxy"), own.get("ALL_PROXY"))
	}
	proxies := httpproxy.Config{
		HTTPProxy: either("http_proxy"), HTTPSProxy: either("https_proxy"), NoProxy: strings.Join(own.bypass(), ","),
	}
	user := url.UserPassword("mockmail", rand.Text())
	r := &Relay{
		URL:    "http://" + user.String() + "@" + listener.Addr().String(),
		routes: s.Routes(), ownProxy: proxies.ProxyFunc(), login: basic(user),
	}
	r.server.Handler, r.server.ErrorLog = r, log.New(io.Discard, "", 0)
	r.forward = httputil.ReverseProxy{
		Rewrite: func(*httputil.ProxyRequest) {}, FlushInterval: -1, ErrorLog: r.server.ErrorLog,
		ErrorHandler: func(w http.ResponseWriter, _ *http.Request, err error) { failed(w, err) },
		Transport: &http.Transport{
			Proxy:       func(req *http.Request) (*url.URL, error) { return r.proxyFor(req.URL) },
			DialContext: r.dial, DisableKeepAlives: true, DisableCompression: true,
		},
	}
	go func() { _ = r.server.Serve(listener) }()
	return r, nil
}

// Close stops it.
func (r *Relay) Close() { _ = r.server.Close() }

func basic(user *url.Userinfo) string {
	password, _ := user.Password()
	return wire.BasicToken(user.Username(), password)
}

func failed(w http.ResponseWriter, err error) {
	http.Error(w, "mockmail: "+err.Error(), http.StatusBadGateway)
}

func (r *Relay) ServeHTTP(w http.ResponseWriter, req *http.Request) {
	switch {
	case subtle.ConstantTimeCompare([]byte(req.Header.Get("Proxy-Authorization")), []byte(r.login)) != 1:
		w.Header().Set("Proxy-Authenticate", `Basic realm="mockmail"`)
		w.WriteHeader(http.StatusProxyAuthRequired)
	case req.Method == http.MethodConnect:
		r.tunnel(w, req)
	default:
		r.forward.ServeHTTP(w, req)
	}
}

func (r *Relay) isVendor(host string) bool {
	return slices.ContainsFunc(r.routes, func(route Route) bool { return route.Host == simkit.HostName(host) })
}

func (r *Relay) proxyFor(target *url.URL) (*url.URL, error) {
	if r.isVendor(target.Host) {
		return nil, nil
	}
	return r.ownProxy(target)
}

// dial never reaches a real vendor.
func (r *Relay) dial(ctx context.Context, network, addr string) (net.Conn, error) {
	for _, route := range r.routes {
		if route.Host == simkit.HostName(addr) && route.Port == portOf(addr) {
			return new(net.Dialer).DialContext(ctx, network, route.Target)
		}
	}
	if r.isVendor(addr) {
		return nil, fmt.Errorf("the vendor has no service at %s", addr)
	}
	return new(net.Dialer).DialContext(ctx, network, addr)
}

func (r *Relay) tunnel(w http.ResponseWriter, req *http.Request) {
	onward, answered, err := r.openTunnel(req)
	if err != nil {
		failed(w, err)
		return
	}
	client, buffered, err := http.NewResponseController(w).Hijack()
	if err != nil {
		_ = onward.Close()
		return
	}
	if !answered {
		_, _ = io.WriteString(client, "HTTP/1.1 200 Connection established\r\n\r\n") // a failure shows in Join
	}
	_, _ = io.CopyN(onward, buffered, int64(buffered.Reader.Buffered()))
	Join(client, onward)
}

// openTunnel connects to the host of a CONNECT. If the user has a proxy for it, that one answers the client.
func (r *Relay) openTunnel(req *http.Request) (onward net.Conn, answered bool, err error) {
	proxy, err := r.proxyFor(&url.URL{Scheme: "https", Host: req.Host})
	switch {
	case err != nil:
		return nil, false, err
	case proxy == nil:
		onward, err = r.dial(req.Context(), "tcp", req.Host)
		return onward, false, err
	case proxy.Scheme != "http":
		return nil, false, fmt.Errorf("%s cannot be reached through your %s proxy; add it to NO_PROXY",
			req.Host, proxy.Scheme)
	}
	onward, err = r.dial(req.Context(), "tcp", net.JoinHostPort(proxy.Hostname(), cmp.Or(proxy.Port(), "80")))
	if err != nil {
		return nil, false, err
	}
	req.Header.Del("Proxy-Authorization")
	if proxy.User != nil {
		req.Header.Set("Proxy-Authorization", basic(proxy.User))
	}
	_ = req.Write(onward) // a failure shows in Join
	return onward, true, nil
}

// Join copies between two connections until both have ended. What one side does, the
// other sees: an end of file as such, and a failure as a reset, which a fault may ask for.
func Join(a, b net.Conn) {
	var both sync.WaitGroup
	for _, way := range [][2]net.Conn{{a, b}, {b, a}} {
		both.Go(func() {
			from, to := way[0], way[1]
			_, err := io.Copy(to, from)
			if half, ok := to.(interface{ CloseWrite() error }); err != nil || !ok || half.CloseWrite() != nil {
				limits.Reset(to)
			}
		})
	}
	both.Wait()
	_, _ = a.Close(), b.Close()
}
