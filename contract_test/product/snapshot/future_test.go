package snapshot_test

import (
	"flag"
	"net/url"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/mockmail/mockmail"
	"github.com/mockmail/mockmail/contract_test/internal/rig"
	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/front/server"
)

// The property is seeded, so that a run repeats. -rapid.seed and -rapid.checks try more.
func init() {
	_ = flag.Set("rapid.seed", "1")
	_ = flag.Set("rapid.checks", "150")
	_ = flag.Set("rapid.nofailfile", "true")
}

// inside is a server whose state the test can also walk.
type inside struct {
	*rig.Rig
	server *server.Server
}

// startInside keeps so little that retention is at work too.
func startInside(t *testing.T) inside {
	s := rig.Must(server.Start(server.Config{
		PublicURL: "http://mockmail.example", StateDir: filepath.Join(rig.Scratch, "state"),
		Scenarios: []string{rig.BaseFile()}, Limits: limits.Limits{Messages: 20, Journal: 12},
	}))
	t.Cleanup(s.Close)
	return inside{rig.Attach(t, &mockmail.Server{URL: s.Addresses.HTTP, SMTPAddr: s.Addresses.SMTP}), s}
}

// incidental is what differs between two servers, or between two runs on one.
var incidental = regexp.MustCompile(`127\.0\.0\.1:\d+|"(took_ms|revision)":[\d.e-]+|,"held":true`)

// These depend on the order in which the answers to two callbacks have come.
var (
	lastTold   = regexp.MustCompile(` after \w+ had told .*`)
	findingIDs = regexp.MustCompile(`\{"id":\d+,("at":"[^"]*",("vendor":"\w*",)?"code")`)
)

func steady(text string) string {
	return findingIDs.ReplaceAllString(incidental.ReplaceAllString(text, ""), "{$1")
}

// everything is all that the control API shows of a sandbox.
func everything(r *rig.Rig) (all []string) {
	for _, path := range []string{
		"", "/scenario.yaml", "/requests", "/callbacks", "/faults", "/mailboxes", "/qas/files",
		"/everest/timelines", "/everest/discards", "/everest/quality",
	} {
		all = append(all, path+" "+steady(r.Get(path).Body))
	}
	for _, id := range r.Get("/messages").Each("items", "id") {
		all = append(all, r.Message(id).Body, r.Get("/messages/"+url.PathEscape(id)+"/raw").Body)
	}
	var findings []string
	if list := r.Get("/findings?severity=all"); list.At("dropped") == "0" {
		for _, message := range list.Each("items", "message") {
			findings = append(findings, lastTold.ReplaceAllString(message, ""))
		}
	}
	slices.Sort(findings)
	return append(all, findings...)
}

func perform(r *rig.Rig, list []work) (saw []string) {
	for _, w := range list {
		saw = append(saw, w.name, steady(w.do(r)))
		r.Advance("0s") // so that no callback is under way
	}
	return saw
}

func TestARestoredSandboxHasTheSameStateAndTheSameFuture(t *testing.T) {
	t.Parallel()
	here, there := startInside(t), startInside(t)
	receiver := rig.Listen(t, func(_ int, post rig.Reply) int {
		return map[bool]int{true: 500, false: 200}[post.Request.URL.Path == down]
	})
	exercised := census{}
	compare := func(layers []string, before, after []work) (diff string) {
		original := here.SandboxWith("inherit=true&label=a+test", "")
		defer original.Control("DELETE", "", "")
		for _, layer := range layers {
			original.Control("PUT", "/scenario?keep=9", layer).OK(200)
		}
		perform(original, before)
		copied := there.Restore("credentials=keep", original.Snapshot())
		defer copied.Control("DELETE", "", "")
		copied.Advance("0s")

		want, got := exercised.walk(here.server, original.ID()), census{}.walk(there.server, copied.ID())
		want = slices.Concat(want, perform(original, after), everything(original))
		got = slices.Concat(got, perform(copied, after), everything(copied))
		copied.Get("/findings?code=internal-error").Has(`{"items":[]}`)
		return cmp.Diff(want, got)
	}
	rapid.Check(t, func(rt *rapid.T) {
		layers := slices.DeleteFunc(scenarios(receiver.URL), func(string) bool {
			return rapid.Bool().Draw(rt, "without")
		})
		before := rapid.SliceOfN(drawWork(receiver.URL), 10, 50).Draw(rt, "before")
		after := append(rapid.SliceOfN(drawWork(receiver.URL), 0, 20).Draw(rt, "after"),
			call("POST", "/clock/advance", one(rt, `{"by":"0s"}`, `{"by":"1m"}`, `{"by":"40d"}`)))
		// An advance leaves a receiver behind on a machine that stalls. Unlike that, lost state shows every time.
		if diff := compare(layers, before, after); diff != "" && compare(layers, before, after) != "" {
			rt.Fatalf("the state, or what follows from it, differs (-original +copy):\n%s", diff)
		}
	})
	if idle := exercised.neverSet(); idle != nil && !t.Failed() {
		t.Errorf("no work has set these fields, so nothing shows that a snapshot has them. "+
			"Save each, and add work that sets it; or say in state_test.go why it is no state:\n%s",
			strings.Join(idle, "\n"))
	}
}
