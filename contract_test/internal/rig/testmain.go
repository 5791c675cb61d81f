// Package rig is what the contract tests share: a server on free ports with a frozen
// clock, a small client for each vendor, and assertions on replies. Like the tests,
// it sees mockmail only from outside, so a renamed field fails.
package rig

import (
	"fmt"
	"os"
	"testing"

	"go.uber.org/goleak"
)

// Scratch lasts for the whole run. Most servers share a state folder in it, so that RSA keys are made once.
var Scratch string

// Main is the TestMain of every package of contract tests. It fails one that leaks a goroutine.
func Main(m *testing.M) {
	var err error
	if Scratch, err = os.MkdirTemp("", "mockmail-contract-"); err != nil {
		fmt.Println(err)
		os.Exit(1)
	}
	goleak.VerifyTestMain(m, goleak.Cleanup(func(code int) {
		_ = os.RemoveAll(Scratch)
		os.Exit(code)
	}))
}
