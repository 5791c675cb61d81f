// Package sp247_test holds the simulator to LINK Mobility's document. docs/fidelity/sp247.md maps each
// rule to its test.
package sp247_test

import (
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func TestMain(m *testing.M) { rig.Main(m) }
