package launch

import (
	"os"
	"os/signal"
	"syscall"
)

// StopSignals are those that ask this program to end. Under nohup SIGHUP is left out, since to catch it would
// undo nohup, for this program and for its commands.
func StopSignals() []os.Signal {
	if signal.Ignored(syscall.SIGHUP) {
		return []os.Signal{os.Interrupt, syscall.SIGTERM}
	}
	return []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP}
}

// CatchSignals keeps those that end a program from ending this one, so that Passing can pass them on.
func CatchSignals() <-chan os.Signal {
	signals := make(chan os.Signal, 4)
	signal.Notify(signals, append(StopSignals(), syscall.SIGQUIT)...)
	return signals
}

// SurviveClosedPipes makes a write to a standard stream that nobody reads fail, instead of ending this program.
// It catches the signal, since a command would inherit one that is ignored.
func SurviveClosedPipes() { signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE) }
