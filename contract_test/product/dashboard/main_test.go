//go:build interop

// Package dashboard_test drives the dashboard in Chromium.
package dashboard_test

import (
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func TestMain(m *testing.M) { rig.Main(m) }
