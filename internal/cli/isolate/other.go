//go:build !linux

package isolate

import (
	"context"
	"errors"
	"os/exec"
	"syscall"

	"github.com/mockmail/mockmail/internal/cli/launch"
)

var errNotLinux = errors.New("--isolate needs Linux's namespaces; run it in a Linux container or virtual machine")

// Network is a network of a command's own, which only Linux has.
type Network struct{}

// Run refuses.
func (*Network) Run(context.Context, Spec, *exec.Cmd, launch.Waiter) (int, error) {
	return 0, errNotLinux
}

// Control refuses.
func (*Network) Control(string, string, syscall.RawConn) error { return errNotLinux }

// Keep refuses.
func Keep([]string) (int, error) { return 0, errNotLinux }
