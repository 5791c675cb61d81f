// Package cli is the mockmail command. Each command has a file with its constructor, and newRoot lists them.
package cli

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/mockmail/mockmail/internal/engine/scenario"
	"github.com/mockmail/mockmail/internal/front/control"
	"github.com/mockmail/mockmail/internal/front/logline"
)

// Main runs a command line, and returns its exit code.
func Main(args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	cobra.MousetrapHelpText = ""       // on Windows, a double click starts the server
	cobra.EnableCommandSorting = false // the help lists the usual commands first
	root := newRoot(stdout)
	root.SetArgs(args)
	root.SetIn(stdin)
	root.SetErr(stderr)
	err := checkFlagValues(root, args)
	if err == nil {
		err = root.Execute()
	}
	var status exitStatus
	switch {
	case err == nil:
		return 0
	case errors.As(err, &status):
		return int(status)
	case errors.As(err, new(usageError)):
		complain(stderr, err)
		return badUsage
	}
	complain(stderr, err)
	return 1
}

func newRoot(stdout io.Writer) *cobra.Command {
	root := newServe() // with no command, mockmail serves
	root.Use = "mockmail [COMMAND] [FLAG...]"
	root.Short = "Simulates eEvidence, Surenotify, Experian QAS, Everest and LINK Mobility."
	root.Example = describeExamples(
		example{"run -- npm test", "Run your tests against a private server, with no change to their code."},
		example{"explore -- npm test", "Run them again under each failure that could strike them."},
		example{"serve", "Start a server, with its dashboard at http://127.0.0.1:8780/."},
		example{"messages --to jo@example.com", "List that server's mail to an address."},
	)
	root.Args = noOtherCommand
	root.Version = control.Version()
	root.SilenceErrors, root.SilenceUsage = true, true
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error { return readVariables(cmd.Flags(), os.Getenv) }
	root.SetOut(stdout)
	root.SetVersionTemplate("mockmail {{.Version}}\n")
	root.SetFlagErrorFunc(explainFlagError)
	root.SetHelpFunc(writeHelp)
	root.SetHelpCommand(newHelp())
	root.AddCommand(newServe(), newRun(), newExplore(), newOpen(), newEnv(), newScenarios(), newValidate(),
		newKeeper())
	addGroup(root, "Commands for a running server",
		newMessages(), newRequests(), newCallbacks(), newFindings(), newTail(), newCheck(),
		newAdvance(), newClock(), newStep(), newFault(), newMailbox(), newReset(), newUse(), newExport(), newSandbox(),
		newSave(), newRestore(), newRelease())
	const others = "Other commands"
	addGroup(root, others, newHealth(), newVersion())
	root.SetHelpCommandGroupID(others)
	root.SetCompletionCommandGroupID(others)
	addCompletion(root)

	// Cobra would add these two after it has picked the command, and take the "serve" of "--help serve" for a value.
	root.Flags().Bool("version", false, "Print the version.")
	root.InitDefaultHelpFlag()
	return root
}

// addGroup adds commands that the help lists under a title of their own.
func addGroup(root *cobra.Command, title string, commands ...*cobra.Command) {
	root.AddGroup(&cobra.Group{ID: title, Title: title})
	for _, cmd := range commands {
		cmd.GroupID = title
		root.AddCommand(cmd)
	}
}

// newParent returns a command that does nothing but hold others.
func newParent(name, short string, commands ...*cobra.Command) *cobra.Command {
	cmd := &cobra.Command{Short: short, Use: name, Args: noOtherCommand, RunE: atLeast(1)}
	cmd.FParseErrWhitelist.UnknownFlags = true // they are those of a command that is mistyped or missing
	cmd.AddCommand(commands...)
	cmd.Use += " " + strings.Join(commandNames(cmd), "|")
	return cmd
}

// exitStatus ends the program with that code and no further word.
type exitStatus int

func (e exitStatus) Error() string { return fmt.Sprintf("exit status %d", int(e)) }

// complain leaves a scenario's errors bare, so that an editor can jump to them.
func complain(w io.Writer, err error) {
	if !errors.As(err, new(scenario.Errors)) {
		fmt.Fprint(w, "mockmail: ")
	}
	fmt.Fprintln(w, logline.PrintableLines(err.Error()))
}
