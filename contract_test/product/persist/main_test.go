// Package persist_test tests serve --persist, with the built binary.
package persist_test

import (
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func TestMain(m *testing.M) { rig.Main(m) }
