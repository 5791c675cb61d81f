package dropin

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"net"
	"net/http"
	"net/http/httptrace"
	"net/url"
	"strconv"
	"strings"

	"github.com/mockmail/mockmail/internal/base/wire"
	"github.com/mockmail/mockmail/internal/front/control"
	"github.com/mockmail/mockmail/internal/front/server"
	"github.com/mockmail/mockmail/internal/simkit/controlapi"
)

// Server is a running mockmail and one of its sandboxes, as a program on this machine reaches them.
type Server struct {
	URL         *url.URL
	HTTPSURL    string
	Addresses   map[string]string // host:port by protocol, where it is known
	Token       string
	Vendors     []control.Vendor
	Credentials map[string]json.RawMessage // by vendor
	CA          []byte
}

// Local describes a server in this process.
func Local(running *server.Server, token string) Server {
	at := running.Addresses
	s := Server{
		URL: &url.URL{Scheme: "http", Host: strings.TrimPrefix(at.HTTP, "http://")}, Token: token,
		Vendors: running.Vendors(), Credentials: map[string]json.RawMessage{}, CA: running.CACert(),
	}
	s.reachAt(at)
	for vendor, credentials := range running.Credentials() {
		s.Credentials[vendor] = wire.JSON(credentials)
	}
	return s
}

// reachAt notes the addresses. The HTTP port takes TLS too, and is the one that is sure to be reachable.
func (s *Server) reachAt(at control.Addresses) {
	web := net.JoinHostPort(s.URL.Hostname(), cmp.Or(s.URL.Port(), "80"))
	s.HTTPSURL = cmp.Or(at.HTTPS, "https://"+web)
	s.Addresses = map[string]string{"http": web, "https": web, "sftp": at.SFTP, "smtp": at.SMTP}
	if at.SMTPS != "" {
		s.Addresses["smtps"] = at.SMTPS
	}
}

// Ask has a server describe itself and a sandbox. Where a port mapping hides its other ports, they are left out.
func Ask(ctx context.Context, base, token, sandbox string) (Server, error) {
	given, err := url.Parse(base)
	if err != nil || given.Scheme != "http" || given.Host == "" {
		return Server{}, fmt.Errorf("%q is not the http:// URL of a server, which is also the proxy", base)
	}
	client := control.NewClient(base, token)
	defer client.Close()
	var dialled string
	traced := httptrace.WithClientTrace(ctx, &httptrace.ClientTrace{
		GotConn: func(got httptrace.GotConnInfo) { dialled = got.Conn.RemoteAddr().String() },
	})
	var info control.Server
	if err := client.JSON(traced, http.MethodGet, controlapi.V1+"/server", nil, &info); err != nil {
		return Server{}, err
	}
	var box struct {
		Credentials map[string]json.RawMessage `json:"credentials"`
	}
	path := controlapi.V1 + "/sandboxes/" + url.PathEscape(sandbox)
	if err := client.JSON(ctx, http.MethodGet, path, nil, &box); err != nil {
		return Server{}, err
	}
	s := Server{URL: &url.URL{Scheme: "http", Host: given.Host},
		Token: token, Vendors: info.Vendors, Credentials: box.Credentials}
	s.reachAt(outside(info, dialled))
	s.CA, err = client.Bytes(ctx, http.MethodGet, controlapi.Root+"/ca.pem", nil)
	return s, err
}

// firstUserPort is the lowest that needs no privilege. Below it are the host's own sshd and mail server.
const firstUserPort = 1024

// outside keeps those of a server's own addresses that also hold for a client that dialled it at another.
// A mapping that keeps the HTTP port's number is taken to keep the others, unless the system may own them.
func outside(info control.Server, dialled string) control.Addresses {
	at := info.Addresses
	if dialled == info.ReachedAt {
		return at
	}
	for _, addr := range []*string{&at.HTTPS, &at.SFTP, &at.SMTP, &at.SMTPS} {
		if portOf(dialled) != portOf(at.HTTP) || portOf(*addr) < firstUserPort {
			*addr = ""
		}
	}
	return at
}

func portOf(addr string) int {
	port, _ := strconv.Atoi(addr[strings.LastIndexByte(addr, ':')+1:])
	return port
}
