// Command mockmail simulates five e-mail vendors. Run it with --help.
package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/alecthomas/kong"

	"github.com/mockmail/mockmail/internal/scenario"
)

type onlyServe struct {
	Serve serveCommand `cmd:"" default:"withargs" help:"Run the simulators. This is the default."`
}

type commands struct {
	Default   onlyServe        `embed:""`
	Run       runCommand       `cmd:"" help:"Run a command against a private server, with no change to its code."`
	Env       envCommand       `cmd:"" help:"Print the settings of run for a server that is running."`
	Validate  validateCommand  `cmd:"" help:"Check scenario files."`
	Scenarios scenariosCommand `cmd:"" help:"List the shipped scenarios, or print one."`
	Health    healthCommand    `cmd:"" help:"Exit with 0 if a server answers."`
	Version   versionCommand   `cmd:"" help:"Print the version."`
}

// grammar leaves out the other commands when the arguments can only mean serve,
// since building their parsers would be a tenth of the time to the first reply.
func grammar(args []string) any {
	if len(args) > 0 && args[0] != "serve" && (!strings.HasPrefix(args[0], "--") || slices.Contains(args, "--help") || slices.Contains(args, "-h")) {
		return new(commands)
	}
	return new(onlyServe)
}

// exitStatus ends the program with that code and no further word.
type exitStatus int

func (e exitStatus) Error() string { return fmt.Sprintf("exit status %d", int(e)) }

func main() {
	go scenario.BuiltIn() // it is read while the flags are
	ctx := kong.Parse(grammar(os.Args[1:]), kong.Name("mockmail"), kong.DefaultEnvars("MOCKMAIL"),
		kong.Description("Simulates eEvidence, Surenotify, Experian QAS, Everest and LINK Mobility. See the flags with: mockmail serve --help"),
		kong.ConfigureHelp(kong.HelpOptions{Compact: true}))
	var status exitStatus
	if err := ctx.Run(); errors.As(err, &status) {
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
