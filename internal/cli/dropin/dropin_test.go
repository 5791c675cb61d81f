package dropin

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/mockmail/mockmail/internal/front/control"
)

func TestAURLWithNoPortGivesProxiesWithPort80(t *testing.T) {
	s := Server{URL: &url.URL{Scheme: "http", Host: "mockmail"}}
	s.reachAt(control.Addresses{})
	variables, err := Setup{Server: s}.Environment(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	text := fmt.Sprint(variables)
	for _, want := range []string{
		"{MOCKMAIL_URL http://mockmail}", "{https_proxy http://mockmail:80}",
		"{HTTP_PROXY http://mockmail:80}", "-Dhttps.proxyPort=80 ",
	} {
		if !strings.Contains(text, want) {
			t.Errorf("%s is not in %s", want, text)
		}
	}
}

func TestInnerPortsAreKeptOnlyWhereTheyCanHoldOutside(t *testing.T) {
	usual := map[string]int{"http": 8780, "https": 8743, "sftp": 8722, "smtp": 8725}
	vendors := map[string]int{"http": 80, "https": 443, "sftp": 22, "smtp": 25}
	for name, c := range map[string]struct {
		ports              map[string]int
		dialled, reachedAt string
		kept               bool
	}{
		"on the container's own network":     {vendors, "172.18.0.2:80", "172.18.0.2:80", true},
		"mapped one to one":                  {usual, "127.0.0.1:8780", "172.18.0.2:8780", true},
		"mapped to a random port":            {usual, "127.0.0.1:49153", "172.18.0.2:8780", false},
		"the real ports, mapped to 8780":     {vendors, "127.0.0.1:8780", "172.18.0.2:80", false},
		"the real ports, and only 80 mapped": {vendors, "127.0.0.1:80", "172.18.0.2:80", false},
	} {
		own := control.AddressesAt("localhost", c.ports)
		want := control.Addresses{HTTP: own.HTTP}
		if c.kept {
			want = own
		}
		if diff := cmp.Diff(want,
			outside(control.Server{Addresses: own, ReachedAt: c.reachedAt}, c.dialled)); diff != "" {
			t.Errorf("%s: %s", name, diff)
		}
	}
}

func TestTheRelayServesOnlyThoseWhoHaveItsURL(t *testing.T) {
	other := httptest.NewServer(http.NotFoundHandler())
	defer other.Close()
	relay, err := StartRelay(Server{}, nil)
	if err != nil {
		t.Fatal(err)
	}
	defer relay.Close()
	for proxy, want := range map[string]int{
		relay.URL: 404, "http://" + relay.URL[strings.LastIndexByte(relay.URL, '@')+1:]: 407,
	} {
		transport := &http.Transport{Proxy: func(*http.Request) (*url.URL, error) { return url.Parse(proxy) }}
		resp, err := (&http.Client{Transport: transport}).Get(other.URL)
		if err != nil || resp.StatusCode != want {
			t.Fatalf("through %s: %v, %v", proxy, resp, err)
		}
		_ = resp.Body.Close()
	}
}
