// Package snapshot_test holds snapshots to their promises: a copy has the same future, and a bad file does no harm.
package snapshot_test

import (
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func TestMain(m *testing.M) { rig.Main(m) }
