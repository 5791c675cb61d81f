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

// receiveWebhook listens on an address, registers a URL under .localhost, and prints the first webhook's Host header.
const receiveWebhook = `const call = (path, body) => fetch('https://mail.surenotifyapi.com' + path, {
  method: 'POST', headers: { 'x-api-key': 'test-key', 'content-type': 'application/json' }, body });
const receiver = http.createServer((request, response) => {
  console.log('webhook for', request.headers.host);
  response.end();
}).listen(3000, process.argv[1], async () => {
  await call('/v1/webhooks', JSON.stringify({ type: 3, url: 'http://api.shop.localhost:3000/' }));
  await call('/v1/messages', JSON.stringify({
    subject: 'Hi', fromAddress: 'shop@example.com', content: 'Hi', recipients: [{ address: 'jo@example.com' }] }));
  await fetch(process.env.MOCKMAIL_URL + '/_mockmail/v1/sandboxes/default/clock/advance',
    { method: 'POST', body: '{"by": "1m"}' });
  receiver.close();
});`

func TestInteropAWebhookUnderLocalhostArrivesUnderIsolation(t *testing.T) {
	for _, address := range []string{"127.0.0.1", "::1"} {
		t.Run(address, func(t *testing.T) {
			t.Parallel()
			cmd := run(t, "--isolate --scenario frozen --fail-on warning", "node", "-e", receiveWebhook, address)
			rig.Contains(t, rig.Exits(t, cmd, 0), "webhook for api.shop.localhost:3000\n")
		})
	}
}
