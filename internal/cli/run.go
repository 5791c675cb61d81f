package cli

import (
	"cmp"
	"os/exec"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/mockmail/mockmail/internal/cli/archive"
	"github.com/mockmail/mockmail/internal/cli/host"
	"github.com/mockmail/mockmail/internal/cli/launch"
	"github.com/mockmail/mockmail/internal/cli/summary"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/front/vendors"
)

type runCommand struct {
	host    host.Config
	verdict verdictFlags
	save    string
	verbose bool
}

func newRun() *cobra.Command {
	c := new(runCommand)
	cmd := &cobra.Command{
		Use:   "run [FLAG...] -- COMMAND [ARGUMENT...]",
		Short: "Run a command against a private server, with no change to its code.",
		Args:  atLeast(1),
		RunE:  c.run,
	}
	addIsolationFlags(cmd, &c.host)
	c.verdict.addFlags(cmd)
	addServerFlags(cmd, &c.host.Server)
	addFlags(cmd, "Output", func(f *pflag.FlagSet) {
		switchVar(f, &c.verbose, "verbose", "Write the server's log to standard error.")
		f.StringVar(&c.save, "save", "", "Write a snapshot of every sandbox that was used to this `FILE`.")
	})
	return cmd
}

func (c *runCommand) run(cmd *cobra.Command, command []string) error {
	launch.SurviveClosedPipes()
	if err := settleHost(cmd, &c.host); err != nil {
		return err
	}
	stderr, tally := cmd.ErrOrStderr(), summary.New(cmd.Context(), vendors.Judge())
	c.host.Server.Observers = []sandbox.Observer{tally}
	if c.verbose {
		c.host.Server.Log = stderr
	}
	if err := c.verdict.reports.Prepare(); err != nil {
		return err
	}
	saving, err := c.prepareArchive()
	if err != nil {
		return err
	} else if saving != nil {
		defer saving.Close()
	}
	h, err := host.Start(c.host)
	if err != nil {
		return err
	}
	tally.Require(h.Server.Sandboxes().Default.Peek().Scenario().Expect)
	child := exec.Command(command[0], command[1:]...)
	child.Stdin, child.Stdout, child.Stderr, child.Env = cmd.InOrStdin(), cmd.OutOrStdout(), stderr, h.Environ()
	code, err := h.Run(cmd.Context(), child, launch.Passing(launch.CatchSignals()))
	if saving != nil {
		saving.End(h.Server.Sandboxes())
	}
	h.Close() // the work that is still under way can add findings
	if err != nil {
		return err
	}
	report := tally.End(c.verdict.policy, h.Server.Seed, &code)
	var unsaved error
	if saving != nil {
		report.Saved, unsaved = saving.Write(c.save)
	}
	report.Print(stderr)
	if unsaved != nil {
		complain(stderr, unsaved)
		unsaved = exitStatus(1)
	}
	return cmp.Or(c.verdict.conclude(report), unsaved)
}

// prepareArchive returns nil without --save.
func (c *runCommand) prepareArchive() (*archive.Archive, error) {
	switch c.save {
	case "":
		return nil, nil
	case "-":
		return nil, misuse("--save needs a file, since standard output is the command's")
	}
	if err := archive.CheckWritable(c.save); err != nil {
		return nil, err
	}
	o := &c.host.Server
	saving := archive.New(vendors.Judge(), o.StateDir)
	o.Observers = append(o.Observers, saving)
	return saving, nil
}
