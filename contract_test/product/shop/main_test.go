//go:build interop

// Package shop_test holds mockmail explore to its promise with examples/shop:
// it finds each seeded bug, and has nothing to say against the sound form.
package shop_test

import (
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func TestMain(m *testing.M) { rig.Main(m) }
