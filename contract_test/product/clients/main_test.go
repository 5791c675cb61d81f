//go:build interop

// Package clients_test plays real outside clients against the built binary.
package clients_test

import (
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func TestMain(m *testing.M) { rig.Main(m) }
