// Package everest_test holds the simulator to Everest's document. docs/fidelity/everest.md maps each
// rule to its test.
package everest_test

import (
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func TestMain(m *testing.M) { rig.Main(m) }
