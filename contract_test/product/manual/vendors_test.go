//go:build interop

package manual_test

import (
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func TestInteropVendorPagesPrintWhatTheyShow(t *testing.T) {
	for _, vendor := range rig.VendorNames {
		t.Run(vendor, func(t *testing.T) {
			t.Parallel()
			follow(t, "docs/vendors/"+vendor+".md")
		})
	}
}
