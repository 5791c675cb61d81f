// Package surenotify_test holds the simulator to Surenotify's document. docs/fidelity/surenotify.md
// maps each rule to its test.
package surenotify_test

import (
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func TestMain(m *testing.M) { rig.Main(m) }
