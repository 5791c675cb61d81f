// Package launch runs the user's command as a shell would.
package launch

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"syscall"
)

// The codes by which shells tell why a command did not run or end.
const (
	notExecutable = 126
	notFound      = 127
	signalled     = 128
)

// Run runs a command to its end, and returns its exit code. If it cannot start, its standard error gets the cause.
func Run(child *exec.Cmd, signals <-chan os.Signal) int {
	if err := child.Start(); err != nil {
		fmt.Fprintln(child.Stderr, "mockmail:", err)
		if errors.Is(err, os.ErrPermission) {
			return notExecutable
		}
		return notFound
	}
	return Wait(child, signals)
}

// Wait passes signals on to a command that has started, and returns its exit code.
func Wait(child *exec.Cmd, signals <-chan os.Signal) int {
	go func() {
		for s := range signals {
			if fromKeys := s == os.Interrupt || s == syscall.SIGQUIT; !fromKeys || !inForeground() {
				_ = child.Process.Signal(s) // it may have ended already
			}
		}
	}()
	_ = child.Wait() // the state says how it ended
	if ended, ok := child.ProcessState.Sys().(syscall.WaitStatus); ok && ended.Signaled() {
		return signalled + int(ended.Signal())
	}
	return child.ProcessState.ExitCode()
}
