//go:build interop

package dashboard_test

import (
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/mockmail/mockmail"
	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func TestInteropOnlyAPageOfAnAllowedOriginCallsTheControlAPI(t *testing.T) {
	r := rig.Another(t, "", func(o *mockmail.Options) {
		o.AllowOrigins, o.Token = []string{"http://localhost:*"}, "secret"
	})
	site, p := rig.Listen(t, nil), browse(t, r.URL, " ") // the console complains of each refusal
	calls := `(async () => {
		const list = '` + r.URL + `/_mockmail/v1/sandboxes';
		const headers = {Authorization: 'Bearer secret', 'Content-Type': 'application/json'};
		const made = await fetch(list, {method: 'POST', headers, body: '{}'});
		const gone = await fetch(new URL(made.headers.get('Location'), list), {method: 'DELETE', headers});
		return [made.status, gone.status, (await fetch(list)).status];
	})().catch((error) => error.message)`
	p.do(chromedp.Navigate(strings.Replace(site.URL, "127.0.0.1", "localhost", 1)))
	rig.Equal(t, p.eval(calls), "201,204,401")
	p.do(chromedp.Navigate(site.URL))
	rig.Equal(t, p.eval(calls), "Failed to fetch")
	r.Do("GET", "/_mockmail/v1/sandboxes", "", "Authorization", "Bearer secret").Has(`{"total":1}`)
}

// The proxy replaces the host and adds no header, as nginx does by default.
func TestInteropDashboardWorksBehindAPathPrefix(t *testing.T) {
	r := rig.Another(t, "")
	routes := http.NewServeMux()
	routes.Handle("/mock/", http.StripPrefix("/mock", &httputil.ReverseProxy{
		Rewrite: func(out *httputil.ProxyRequest) { out.SetURL(rig.Must(url.Parse(r.URL))) },
	}))
	routes.HandleFunc("/", func(_ http.ResponseWriter, out *http.Request) { t.Errorf("%s is outside", out.URL) })
	front := httptest.NewServer(routes)
	t.Cleanup(front.Close)
	p := browse(t, front.URL+"/mock", "")
	for _, path := range []string{"/", "/_mockmail"} {
		p.do(chromedp.Navigate(p.base + path))
		p.shows("main code", p.base+"/v1/")
	}
	p.click("button", "Send a sample")
	p.click("[role=status] a", "See it")
	p.click(".item", "late-bounce@mockmail.test")
	p.until("performance.getEntriesByType('resource').some((e) => e.name.includes('/preview'))")
	p.click(".tabs a", "Source")
	p.shows("a[download]", "Download")
	rig.Equal(t, p.eval("[...document.links].every((a) => a.dataset.link || a.href.startsWith('"+p.base+"/'))"),
		"true")
}
