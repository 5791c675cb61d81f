package cli

import (
	"context"
	"errors"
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
		f.Var((*duration)(&o.Budget), "budget", "How long to go on trying failures, after the clean runs.")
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
	o.Command, o.Progress, o.ReplayLine = command, cmd.ErrOrStderr(), replayLine(cmd.Flags(), command)
	if err := c.settle(cmd); err != nil {
		return errors.Join(err, c.reports.Write(summary.NoVerdict(err.Error())))
	}
	launch.SurviveClosedPipes()
	ctx, release := signal.NotifyContext(cmd.Context(), launch.StopSignals()...)
	defer release()
	if err := c.reports.Prepare(); err != nil {
		complain(o.Progress, err)
		return exitStatus(cannotJudge)
	}
	report, err := c.explore(ctx)
	err = errors.Join(err, c.reports.Write(report))
	report.Print(cmd.OutOrStdout(), coloursFor(cmd.OutOrStdout()))
	if err != nil {
		complain(o.Progress, err)
	}
	stopped := errors.Is(err, explore.ErrInterrupted)
	switch {
	case len(report.Violations) > 0 && (err == nil || stopped):
		return exitStatus(ruleBroken)
	case stopped:
		return exitStatus(interrupted)
	case err != nil:
		return exitStatus(cannotJudge)
	}
	return nil
}

// settle checks what the flags have given, and fills in the rest.
func (c *exploreCommand) settle(cmd *cobra.Command) error {
	switch {
	case c.config.Jobs < 1:
		return misuse("--jobs must be at least 1")
	case c.replay == "" && cmd.Flags().Changed("replay"):
		return misuse("--replay needs a file")
	}
	return settleHost(cmd, &c.config.Host)
}

func (c *exploreCommand) explore(ctx context.Context) (*explore.Report, error) {
	if c.replay != "" {
		return explore.Replay(ctx, c.config, c.replay)
	}
	return explore.Explore(ctx, c.config)
}

// replayLine keeps the flags that shape a run. The seed is in the file, and the token must not be in a report.
func replayLine(flags *pflag.FlagSet, command []string) func(file string) string {
	var words []string
	flags.Visit(func(f *pflag.Flag) {
		switch {
		case slices.Contains([]string{"budget", "jobs", "out", "report", "allow", "replay", "seed", "token"}, f.Name):
		case strings.HasPrefix(f.Value.String(), "--"): // such as YAML after ---, which would look like a flag
			words = append(words, "--"+f.Name+"="+shell.QuoteLocal(f.Value.String()))
		case f.NoOptDefVal == "":
			words = append(words, "--"+f.Name, shell.QuoteLocal(f.Value.String()))
		case f.Value.String() == "true":
			words = append(words, "--"+f.Name)
		}
	})
	words = append(words, "--")
	for _, word := range command {
		words = append(words, shell.QuoteLocal(word))
	}
	return func(file string) string {
		return "mockmail explore --replay " + shell.QuoteLocal(file) + " " + strings.Join(words, " ")
	}
}
