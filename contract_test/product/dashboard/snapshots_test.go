//go:build interop

package dashboard_test

import (
	"fmt"
	"maps"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/chromedp"

	"github.com/mockmail/mockmail"
	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func (p *page) upload(path string) {
	p.t.Helper()
	p.do(chromedp.SetUploadFiles(chromedp.CSS("[type=file]"), []string{path}))
}

// download presses a button, and returns the path of the file once it is whole.
func (p *page) download(selector, text, name string) string {
	p.t.Helper()
	folder := p.t.TempDir()
	rig.Must(chromedp.Call(p.ctx, browser.SetDownloadBehavior,
		browser.SetDownloadBehaviorParams{Behavior: "allow", DownloadPath: folder}))
	p.click(selector, text)
	for path := filepath.Join(folder, name); ; time.Sleep(20 * time.Millisecond) {
		if info, err := os.Stat(path); err == nil && info.Size() > 0 {
			return path
		}
		rig.NoError(p.t, p.ctx.Err())
	}
}

func TestInteropDashboardDownloadsAndUploadsWithATokenUnderAPrefix(t *testing.T) {
	r := rig.Another(t, "history: [{vendor: surenotify, count: 3}]", func(o *mockmail.Options) { o.Token = "secret" })
	proxy := httptest.NewServer(http.StripPrefix("/mail",
		httputil.NewSingleHostReverseProxy(rig.Must(url.Parse(r.URL)))))
	t.Cleanup(proxy.Close) // after the browser has ended
	p := browse(t, strings.Replace(proxy.URL, "//", "//qa:secret@", 1)+"/mail", "")
	p.open("start")
	file := p.download("#sandboxes button", "Download", "mockmail-default.zip")
	for i := range 2 {
		p.upload(file)
		p.until(fmt.Sprintf("document.querySelectorAll('#sandboxes option').length === %d", i+2))
		p.shows("#held:not([hidden])", "None is pending")
		p.shows(".list footer", "of 3")
	}
}

func TestInteropDashboardHoldsAnUploadsCallbacksUntilTheyAreReleased(t *testing.T) {
	const label = "signup.spec.ts > <img src=x> > a late bounce suppresses the address"
	r := rig.Another(t, "")
	box := r.SandboxWith("name=frozen&label="+url.QueryEscape(label), "")
	hooks := box.Hooks(func(n int, _ rig.Reply) int { return map[bool]int{true: 500, false: 200}[n == 1] })
	box.Send("jo@example.com")
	box.Advance("1s")
	file := filepath.Join(t.TempDir(), "from CI")
	rig.WriteFile(t, file, "no zip")

	p := browse(t, r.URL, "status of 400")
	p.open("start")
	p.upload(file)
	p.shows("#toast.bad", r.TryRestore("", "no zip").At("detail"))
	rig.Equal(t, p.eval("held.hidden"), "true")

	rig.WriteFile(t, file, box.Snapshot())
	p.upload(file)
	p.shows("#held:not([hidden]) li", hooks.URL)
	p.shows("#sandboxes option:checked", label)
	for _, look := range []string{"light", "dark"} {
		for _, width := range []int64{1366, 390} {
			p.look(look, width)
			rig.Equal(t, p.eval("document.documentElement.scrollWidth <= innerWidth"), "true")
			p.picture(fmt.Sprintf("held-%s-%d", look, width))
		}
	}
	p.click("#nav a", "Callbacks")
	p.shows(".item .badge", "pending")
	p.fill("#clock input", "1h")
	before := p.eval("document.querySelector('#clock time').textContent")
	p.click("#clock button", "Advance")
	p.until("document.querySelector('#clock time').textContent !== " + rig.Quote(before))
	rig.Equal(t, len(hooks.Got()), 1)

	p.click("#held:not([hidden]) button", "Release callbacks")
	p.shows(".item .badge", "delivered")
	p.until("held.hidden")
	rig.Equal(t, len(hooks.Got()), 2)
}

func TestInteropDashboardOpensTheFirstOfSeveralSandboxes(t *testing.T) {
	r := rig.Another(t, "")
	files := rig.Unzip(r.Snapshot())
	for name, content := range maps.Clone(files) {
		if rest, inside := strings.CutPrefix(name, "1/"); inside {
			files["2/"+rest] = content
		}
	}
	files["manifest.json"] = `{"format":1,"sandboxes":[{"folder":"1","id":"a","label":"one test"},` +
		`{"folder":"2","id":"b","label":"another test"}]}`
	file := filepath.Join(t.TempDir(), "run.zip")
	rig.WriteFile(t, file, rig.Zip(files))

	p := browse(t, r.URL, "")
	p.open("start")
	p.upload(file)
	p.shows("#toast", "Restored 2 sandboxes")
	p.shows("#sandboxes option:checked", "one test")
	p.shows("#sandboxes option", "another test")
}
