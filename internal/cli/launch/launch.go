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

// Waiter sees a command that has started to its end, and returns its exit code.
type Waiter func(started *exec.Cmd) int

// Run runs a command to its end, and returns its exit code. If it cannot start, its standard error gets the cause.
func Run(child *exec.Cmd, wait Waiter) int {
	started, err := start(child)
	if err != nil {
		fmt.Fprintln(child.Stderr, "mockmail:", err)
		if errors.Is(err, os.ErrPermission) || errors.Is(err, syscall.ENOEXEC) {
			return notExecutable
		}
		return notFound
	}
	return wait(started)
}

// Passing is a Waiter that passes signals on.
func Passing(signals <-chan os.Signal) Waiter {
	return func(child *exec.Cmd) int {
		go func() {
			for s := range signals {
				if fromKeys := s == os.Interrupt || s == syscall.SIGQUIT; !fromKeys || !inForeground() {
					_ = child.Process.Signal(s) // it may have ended already
				}
			}
		}()
		return exitCode(child)
	}
}

func exitCode(child *exec.Cmd) int {
	_ = child.Wait() // the state says how it ended
	if ended, ok := child.ProcessState.Sys().(syscall.WaitStatus); ok && ended.Signaled() {
		return signalled + int(ended.Signal())
	}
	return child.ProcessState.ExitCode()
}
