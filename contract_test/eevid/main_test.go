// Package eevid_test holds the simulator to eEvidence's document. docs/fidelity/eevid.md maps each rule
// to its test.
package eevid_test

import (
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func TestMain(m *testing.M) { rig.Main(m) }
