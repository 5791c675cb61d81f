//go:build interop

package dashboard_test

import (
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func TestInteropARemovedOutageStaysRemovedAfterAFormAndTheEditor(t *testing.T) {
	r := rig.Another(t, "faults: [{name: lifted, status: 503}]")
	p := browse(t, r.URL, "")
	p.open("faults")
	p.clickLabelled("Remove: lifted")
	p.shows("#faults", "Every vendor is well")
	p.add("expectation")
	p.open("scenario")
	p.fill("textarea", "faults: [{name: typed, status: 500}]")
	p.click("button", "Apply")
	p.shows("#layers", "dashboard editor")
	// An outage that had come back, if only for a moment, would have taken the id 2.
	r.Get("/faults").Has(`{"items":[{"name":"typed","id":"2"}]}`)
}
