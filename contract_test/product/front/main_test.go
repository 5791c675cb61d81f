// Package front_test tests the control API, TLS, the proxy and who is let in.
package front_test

import (
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func TestMain(m *testing.M) { rig.Main(m) }
