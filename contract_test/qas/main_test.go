// Package qas_test holds the simulator to Experian QAS's document. docs/fidelity/qas.md maps each rule
// to its test.
package qas_test

import (
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func TestMain(m *testing.M) { rig.Main(m) }
