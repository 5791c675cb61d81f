package cli

import (
	"context"
	"os/signal"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/mockmail/mockmail/internal/base/shell"
	"github.com/mockmail/mockmail/internal/cli/explore"
	"github.com/mockmail/mockmail/internal/cli/launch"
	"github.com/mockmail/mockmail/internal/cli/summary"
)

// The exit codes of explore, beside 0.
const (
	ruleBroken  = 1
	cannotJudge = 2
	interrupted = 130
)

type exploreCommand struct {
	config  explore.Config
	reports summary.Files
	replay  string
}

func newExplore() *cobra.Command {
	c := new(exploreCommand)
	cmd := &cobra.Command{
		Use:   "explore [FLAG...] -- COMMAND [ARGUMENT...]",
		Short: "Run a command under each failure that could strike it, and report what it gets wrong.",
		Long:  "The command runs many times, so it must be safe to repeat.",
		Args:  atLeast(1),
		RunE:  c.run,
	}
	o := &c.config
	var rules []string
	for _, rule := range explore.Rules() {
		rules = append(rules, string(rule))
	}
	addFlags(cmd, "Search", func(f *pflag.FlagSet) {
		o.Budget = 5 * time.Minute
		f.Var((*duration)(&o.Budget), "budget", "How long to go on trying failures.")
		f.Var((*duration)(&o.Timeout), "timeout",
			"How long one run may take. By default, 40s and five times a clean run.")
		f.IntVar(&o.Jobs, "jobs", 1, "How many runs go side by side, each with its own server.")
		f.StringVar(&o.Before, "before", "", "A shell `COMMAND` that resets the app before each run.")
		f.StringVar(&o.Check, "check", "", "A shell `COMMAND` that tests the app's state after each run.")
		f.StringVar(&o.Out, "out", "mockmail-explore", "The `FOLDER` for each violation's scenario and snapshot.")
		f.Var(&c.reports, "report", "Write a report, by its ending: JUnit .xml, .json or .md. It can be repeated.")
	})
	addTypedFlags(cmd, "Search", func(f *pflag.FlagSet) {
		f.Var(choices{&o.Allow, rules}, "allow", "Do not hold the app to this `RULE`.")
		f.StringVar(&c.replay, "replay", "", "Try only this `FILE`, and exit with 1 while its rule is broken.")
	})
	addIsolationFlags(cmd, &o.Host)
	addServerFlags(cmd, &o.Host.Server)
	return cmd
}

func (c *exploreCommand) run(cmd *cobra.Command, command []string) error {
	o := &c.config
	if o.Jobs < 1 {
		return misuse("--jobs must be at least 1")
	}
	o.Command, o.Progress, o.ReplayLine = command, cmd.ErrOrStderr(), replayLine(cmd.Flags(), command)
	if err := settleHost(cmd, &o.Host); err != nil {
		return err
	}
	launch.SurviveClosedPipes()
	ctx, release := signal.NotifyContext(cmd.Context(), launch.StopSignals()...)
	defer release()
	report, err := c.explore(ctx)
	switch {
	case err != nil && ctx.Err() != nil:
		return exitStatus(interrupted)
	case err != nil:
		complain(o.Progress, err)
		return exitStatus(cannotJudge)
	}
	report.Print(cmd.OutOrStdout())
	switch {
	case !report.Passed:
		return exitStatus(ruleBroken)
	case ctx.Err() != nil:
		return exitStatus(interrupted)
	}
	return nil
}

func (c *exploreCommand) explore(ctx context.Context) (report *explore.Report, err error) {
	if err := c.reports.Prepare(); err != nil {
		return nil, err
	}
	if c.replay != "" {
		report, err = explore.Replay(ctx, c.config, c.replay)
	} else {
		report, err = explore.Explore(ctx, c.config)
	}
	if err != nil {
		return nil, err
	}
	return report, c.reports.Write(report)
}

// replayLine keeps the flags that shape a run. The seed is in the file, and the token must not be in a report.
func replayLine(flags *pflag.FlagSet, command []string) func(file string) string {
	var words []string
	flags.Visit(func(f *pflag.Flag) {
		switch {
		case slices.Contains([]string{"budget", "jobs", "out", "report", "allow", "replay", "seed", "token"}, f.Name):
		case f.NoOptDefVal == "":
			words = append(words, "--"+f.Name, shell.Quote(f.Value.String()))
		case f.Value.String() == "true":
			words = append(words, "--"+f.Name)
		}
	})
	words = append(words, "--")
	for _, word := range command {
		words = append(words, shell.Quote(word))
	}
	return func(file string) string {
		return "mockmail explore --replay " + shell.Quote(file) + " " + strings.Join(words, " ")
	}
}
