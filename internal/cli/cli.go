// Package cli is the mockmail command.
package cli

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"

	"github.com/mockmail/mockmail/internal/scenario"
)

// commands has the default one first.
func commands() []command {
	return []command{
		{name: "serve", action: new(serveCommand), help: "Run the simulators. This is the default."},
		{name: "run", action: new(runCommand), operands: "-- COMMAND [ARGUMENT...]", least: 1, most: math.MaxInt, verbatim: true,
			help: "Run a command against a private server, with no change to its code."},
		{name: "env", action: new(envCommand), help: "Print the settings of run for a server that is running."},
		{name: "validate", action: new(validateCommand), operands: "FILE...", least: 1, most: math.MaxInt,
			help: "Check scenarios: files, URLs or shipped names."},
		{name: "scenarios", action: scenariosCommand{}, operands: "[NAME]", most: 1, help: "List the shipped scenarios, or print one."},
		{name: "health", action: new(healthCommand), help: "Exit with 0 if a server answers."},
		{name: "version", action: versionCommand{}, help: "Print the version."},
	}
}

// exitStatus ends the program with that code and no further word.
type exitStatus int

func (e exitStatus) Error() string { return fmt.Sprintf("exit status %d", int(e)) }

// Main runs the command line.
func Main() {
	var status exitStatus
	if err := dispatch(commands(), os.Args[1:]); errors.As(err, &status) {
		os.Exit(int(status))
	} else if err != nil {
		complain(os.Stderr, err)
		os.Exit(1)
	}
}

// complain leaves a scenario's errors bare, so that an editor can jump to them.
func complain(w io.Writer, err error) {
	if !errors.As(err, new(scenario.Errors)) {
		fmt.Fprint(w, "mockmail: ")
	}
	fmt.Fprintln(w, err)
}
