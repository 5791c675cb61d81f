// Package limits_test tests the bounds, and that the server outlasts abuse.
package limits_test

import (
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func TestMain(m *testing.M) { rig.Main(m) }
