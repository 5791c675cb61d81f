package cli

import (
	"fmt"
	"maps"
	"os"
	"os/exec"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/mockmail/mockmail/internal/base/statedir"
	"github.com/mockmail/mockmail/internal/cli/dropin"
	"github.com/mockmail/mockmail/internal/cli/isolate"
	"github.com/mockmail/mockmail/internal/cli/launch"
	"github.com/mockmail/mockmail/internal/cli/summary"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/front/server"
	"github.com/mockmail/mockmail/internal/front/vendors"
)

type runCommand struct {
	options  server.Config
	verdict  verdictFlags
	verbose  bool
	isolated bool
	reached  []isolate.Reach
	network  isolate.Network
}

func newRun() *cobra.Command {
	c := new(runCommand)
	cmd := &cobra.Command{
		Use:   "run [FLAG...] -- COMMAND [ARGUMENT...]",
		Short: "Run a command against a private server, with no change to its code.",
		Args:  atLeast(1),
		RunE:  c.run,
	}
	cmd.Flags().SetInterspersed(false) // what follows the command is its own
	addFlags(cmd, "Isolation", func(f *pflag.FlagSet) {
		switchVar(f, &c.isolated, "isolate",
			"Run it in a network of its own, where only mockmail can be reached. Linux only.")
		f.Var((*reaches)(&c.reached), "reach",
			"With --isolate: an address outside that stays reachable, such as a database.")
	})
	c.verdict.addFlags(cmd)
	addServerFlags(cmd, &c.options)
	addFlags(cmd, "Output", func(f *pflag.FlagSet) {
		switchVar(f, &c.verbose, "verbose", "Write the server's log to standard error.")
	})
	return cmd
}

func (c *runCommand) run(cmd *cobra.Command, command []string) error {
	launch.SurviveClosedPipes()
	stderr, tally, options := cmd.ErrOrStderr(), summary.New(vendors.Judge()), c.options
	options.StateDir, options.Warnings = stateDir(options.StateDir, stderr), stderr
	options.Observers = []sandbox.Observer{tally}
	options.SMTPSPort = new(0) // the program may use port 465, and no free port is in anybody's way
	if c.verbose {
		options.Log = stderr
	}
	if c.isolated {
		options.CallbackControl = c.network.Control // the app's receivers listen inside
	} else if cmd.Flags().Changed("reach") {
		return misuse("--reach goes with --isolate")
	}
	if err := c.verdict.reports.Prepare(); err != nil {
		return err
	}
	options.Limits.Memory = boundMemory(options.Limits.Memory)
	running, err := server.Start(options)
	if err != nil {
		return err
	}
	code, err := c.execute(cmd, running, options.StateDir, command)
	running.Close() // the work that is still under way can add findings
	if err != nil {
		return err
	}
	report := tally.End(c.verdict.policy, running.Seed, &code)
	report.Print(stderr)
	return c.verdict.conclude(report)
}

func (c *runCommand) execute(cmd *cobra.Command, running *server.Server, state string, command []string) (int, error) {
	signals := launch.CatchSignals()
	scratch, err := statedir.NewScratch("run", state)
	if err != nil {
		return 0, fmt.Errorf("%w: %w", dropin.ErrNotWritten, err)
	}
	defer scratch.Remove()
	setup := dropin.Setup{
		Server: dropin.Local(running, c.options.Token), Own: dropin.OwnSettings(os.Environ()), Isolated: c.isolated,
	}
	if !c.isolated {
		relay, err := dropin.StartRelay(setup.Server, setup.Own)
		if err != nil {
			return 0, err
		}
		defer relay.Close()
		setup.Relay = relay.URL
	}
	variables, err := setup.Environment(scratch.Path)
	if err != nil {
		return 0, err
	}
	child := exec.Command(command[0], command[1:]...)
	child.Stdin, child.Stdout, child.Stderr = cmd.InOrStdin(), cmd.OutOrStdout(), cmd.ErrOrStderr()
	child.Env = setup.Environ(variables)
	if !c.isolated {
		return launch.Run(child, signals), nil
	}
	spec := isolate.Spec{
		Dir: scratch.Path, CA: setup.CA, Routes: setup.Routes(), Reached: c.reached,
		Own: append(slices.Collect(maps.Values(setup.Addresses)), strings.TrimPrefix(setup.HTTPSURL, "https://")),
	}
	return c.network.Run(cmd.Context(), spec, child, signals)
}
