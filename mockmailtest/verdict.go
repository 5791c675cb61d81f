package mockmailtest

import (
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"sync"

	"github.com/mockmail/mockmail/internal/front/control"
	"github.com/mockmail/mockmail/internal/front/logline"
)

// result is what the end of a test needs from its sandbox. Each part is fetched once:
// when the test ends, or earlier if the server is closed before that.
type result struct {
	verdict  func() error // nil if the expectations are met
	evidence func() evidence
}

// evidence explains a failed test.
type evidence struct {
	digest      []byte // nil if there is nothing to say
	snapshot    []byte // only under go test -artifacts
	snapshotErr error
}

// openSandboxes has the results of a server's sandboxes whose tests have not ended.
type openSandboxes struct {
	mu      sync.Mutex
	results map[*Sandbox]result
}

// judgeAtEnd makes the sandbox's test fail at its end unless the expectations are known to be met.
func (o *openSandboxes) judgeAtEnd(b *Sandbox) {
	r := result{verdict: sync.OnceValue(b.fetchVerdict), evidence: sync.OnceValue(b.fetchEvidence)}
	o.mu.Lock()
	o.results[b] = r
	o.mu.Unlock()
	b.t.Cleanup(func() {
		defer func() {
			o.mu.Lock()
			defer o.mu.Unlock()
			delete(o.results, b)
		}()
		b.conclude(r)
	})
}

// fetchResults keeps the results for tests that will end after the server has.
func (o *openSandboxes) fetchResults() {
	o.mu.Lock()
	results := slices.Collect(maps.Values(o.results))
	o.mu.Unlock()
	for _, r := range results {
		_, _ = r.verdict(), r.evidence()
	}
}

// conclude fails the test if its verdict is bad or missing, and explains any failure.
func (b *Sandbox) conclude(r result) {
	defer func() {
		if b.t.Failed() {
			b.explainFailure(r.evidence())
		}
	}()
	if test, can := b.t.(interface{ Skipped() bool }); can && test.Skipped() {
		return
	}
	if err := r.verdict(); err != nil {
		b.t.Fatalf("mockmail: %v", err)
	}
}

func (b *Sandbox) fetchVerdict() error {
	var verdict control.Verdict
	err := b.api.json(http.MethodGet, b.path("/verdict"), nil, &verdict)
	if err == nil && verdict.Checks == nil {
		err = errors.New("the reply is not a verdict")
	}
	switch {
	case err != nil:
		return fmt.Errorf("the expectations of sandbox %s cannot be checked: %s", b.ID,
			logline.PrintableLines(err.Error()))
	case !verdict.Passed:
		return errors.New(verdict.Explanation)
	}
	return nil
}

func (b *Sandbox) fetchEvidence() (e evidence) {
	if b.idle != nil && b.idle() {
		return e
	}
	e.digest, _ = b.api.bytes(http.MethodGet, b.path("/digest")) // an error would hide the test's own failure
	if keepsArtifacts() {
		e.snapshot, e.snapshotErr = b.api.bytes(http.MethodGet, b.path("/snapshot"))
	}
	return e
}

func (b *Sandbox) explainFailure(e evidence) {
	if e.digest == nil {
		return
	}
	var kept string
	defer func() { b.t.Logf("%s%s", e.digest, kept) }() // ArtifactDir ends the test if it cannot make the folder
	kept = b.keepSnapshot(e)
}
