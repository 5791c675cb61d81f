// Package contract_test holds mockmail to the vendors' documents from outside,
// over real sockets. It imports no type of a simulator, so a renamed field fails.
package contract_test

import (
	"fmt"
	"os"
	"testing"

	"go.uber.org/goleak"
)

// scratch lasts for the whole run. Most servers share a state folder in it, so that RSA keys are made once.
var scratch string

func TestMain(m *testing.M) {
	var err error
	if scratch, err = os.MkdirTemp("", "mockmail-contract-"); err != nil {
		fmt.Println(err)
		os.Exit(1)
	}
	goleak.VerifyTestMain(m, goleak.Cleanup(func(code int) {
		_ = os.RemoveAll(scratch)
		os.Exit(code)
	}))
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func noError(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
