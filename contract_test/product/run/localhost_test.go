//go:build interop && linux

package run_test

import (
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

// moreClients are those beside proxyAware that look a name up, or choose a proxy, in a way of their own.
var moreClients = []string{"node fetch", "perl lwp", "go default", "java HttpClient", "sh curl"}

func TestInteropNamesUnderLocalhostLeadToLoopbackUnderIsolation(t *testing.T) {
	for _, name := range append([]string{"python aiohttp_aiodns", "ruby resolv-replace,net/http"}, moreClients...) {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			shop := rig.Listen(t, nil)
			port := rig.Must(url.Parse(shop.URL)).Port()
			flags := "--strict --isolate --reach other.localhost:" + port
			rig.Exits(t, run(t, flags, client(t, name, "http://api.shop.localhost:"+port+"/")...), 0)
			rig.Equal(t, len(shop.Got()), 1)
		})
	}
}

func TestInteropNamesUnderLocalhostAreNotSentToTheProxy(t *testing.T) {
	// This system's resolver does not know such names, so each client gets a hosts file that has one.
	hosts := rig.WriteFile(t, filepath.Join(t.TempDir(), "hosts"),
		string(rig.Must(os.ReadFile("/etc/hosts")))+"127.0.0.1 shop.localhost\n")
	knowing := []string{"unshare", "--map-root-user", "--mount",
		"sh", "-c", `mount --bind "$0" /etc/hosts && exec "$@"`, hosts}
	for _, name := range slices.Concat(proxyAware, moreClients) {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			shop := rig.Listen(t, nil)
			target := "http://shop.localhost:" + rig.Must(url.Parse(shop.URL)).Port() + "/"
			rig.Exits(t, run(t, "--strict", slices.Concat(knowing, client(t, name, target))...), 0)
			rig.Equal(t, len(shop.Got()), 1)
		})
	}
}
