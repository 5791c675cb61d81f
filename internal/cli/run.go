package cli

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"slices"
	"sync"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/mockmail/mockmail/internal/cli/archive"
	"github.com/mockmail/mockmail/internal/cli/host"
	"github.com/mockmail/mockmail/internal/cli/launch"
	"github.com/mockmail/mockmail/internal/cli/summary"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/front/logline"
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
		return c.verdict.giveUp(err)
	}
	if err := c.verdict.reports.Prepare(); err != nil {
		return err
	}
	ctx, stop := context.WithCancel(cmd.Context())
	defer stop()
	report, err := c.runAndJudge(ctx, stop, cmd, command)
	if err != nil {
		return c.verdict.giveUp(err)
	}
	report.Print(cmd.ErrOrStderr(), coloursFor(cmd.ErrOrStderr()))
	if err = c.verdict.conclude(report); err != nil && ctx.Err() != nil {
		return exitStatus(interrupted)
	}
	return err
}

// runAndJudge calls stop if the user does not want to wait for what comes after the command.
func (c *runCommand) runAndJudge(ctx context.Context, stop func(), cmd *cobra.Command, command []string) (
	*summary.Report, error) {
	stderr, tally := cmd.ErrOrStderr(), summary.New(ctx, vendors.Judge())
	c.host.Server.Observers = []sandbox.Observer{tally}
	if c.verbose {
		c.host.Server.Log = stderr
	}
	saving, err := c.prepareArchive()
	if err != nil {
		return nil, err
	} else if saving != nil {
		defer saving.Close()
		context.AfterFunc(ctx, saving.Stop)
	}
	h, err := host.Start(c.host)
	if err != nil {
		return nil, err
	}
	tally.Require(h.Server.Sandboxes().Default.Peek().Scenario().Expect)
	child := exec.Command(command[0], command[1:]...)
	child.Stdin, child.Stdout, child.Stderr, child.Env = cmd.InOrStdin(), cmd.OutOrStdout(), stderr, h.Environ()
	began := time.Now()
	code, err := h.Run(cmd.Context(), child, launch.Passing(launch.CatchSignals()))
	took := time.Since(began)
	defer stopAtSecondSignal(stderr, c.lastWork(), stop)()
	if saving != nil {
		saving.End(h.Server.Sandboxes())
	}
	h.Close() // the work that is still under way can add findings
	if err != nil {
		return nil, err
	}
	tally.ExplainNoTraffic(h.UnsteeredCauses())
	report := tally.End(c.verdict.policy, h.Server.Seed, &code)
	report.Took = took
	if saving != nil {
		if report.Saved, err = saving.Write(c.save); err != nil {
			complain(stderr, err)
			report.Fail("the snapshot of --save")
		}
	}
	return report, nil
}

// lastWork names what can take long once the command has ended.
func (c *runCommand) lastWork() string {
	if c.save != "" {
		return "saving " + logline.Printable(c.save)
	}
	return "reading the mail for the verdict"
}

// stopAtSecondSignal answers the first signal with what mockmail is doing, since that work is worth a short wait.
func stopAtSecondSignal(stderr io.Writer, doing string, stop func()) (release func()) {
	signals := make(chan os.Signal, 2)
	signal.Notify(signals, launch.StopSignals()...)
	var listening sync.WaitGroup
	listening.Go(func() {
		if _, open := <-signals; open {
			fmt.Fprintf(stderr, "mockmail: %s; press Ctrl-C again to stop\n", doing)
		}
		if _, open := <-signals; open {
			stop()
		}
	})
	return func() {
		signal.Stop(signals)
		close(signals)
		listening.Wait()
	}
}

// prepareArchive returns nil without --save.
func (c *runCommand) prepareArchive() (*archive.Archive, error) {
	switch c.save {
	case "":
		return nil, nil
	case "-":
		return nil, misuse("--save needs a file, since standard output is the command's")
	}
	if slices.ContainsFunc(c.verdict.reports, func(report string) bool { return sameFile(report, c.save) }) {
		return nil, misuse("--save and --report name the same file")
	}
	if err := archive.CheckWritable(c.save); err != nil {
		return nil, err
	}
	o := &c.host.Server
	saving := archive.New(vendors.Judge(), o.StateDir)
	o.Observers = append(o.Observers, saving)
	return saving, nil
}

func sameFile(a, b string) bool {
	first, _ := os.Stat(a) // nil is the same as no other
	second, _ := os.Stat(b)
	return os.SameFile(first, second)
}
