// Package engine_test tests what all vendors share: the clock, scenarios, faults, callbacks and
// sandboxes.
package engine_test

import (
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func TestMain(m *testing.M) { rig.Main(m) }
