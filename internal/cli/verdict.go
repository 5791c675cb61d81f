package cli

import (
	"errors"
	"io"
	"os"
	"runtime"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/mockmail/mockmail/internal/cli/summary"
	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/front/vendors"
)

// verdictFlags are those that run and check share.
type verdictFlags struct {
	policy  summary.Policy
	reports summary.Files
}

func (v *verdictFlags) addFlags(cmd *cobra.Command) {
	p, codes := &v.policy, vendors.FindingCodes()
	severities := []string{string(journal.Warning), string(journal.Error)}
	addFlags(cmd, "Verdict", func(f *pflag.FlagSet) {
		switchVar(f, &p.Strict, "strict", "Fail if there is any finding that is an error.")
		f.Var(choices{&p.FailOn, append(severities, codes...)}, "fail-on",
			"Fail on a finding with this `CODE`, or with the word warning, on any warning or error.")
		f.Var(choices{&p.Allow, codes}, "allow", "Never fail on a finding with this `CODE`.")
		f.Var(&v.reports, "report", "Write a report, by its ending: JUnit .xml, .json or .md. It can be repeated.")
	})
}

// giveUp puts into the reports why there is no verdict, and returns that cause.
func (v *verdictFlags) giveUp(cause error) error {
	return errors.Join(cause, v.reports.Write(summary.NoVerdict(cause.Error())))
}

// coloursFor follows https://no-color.org. Of the consoles of Windows, only its Terminal is sure to know the codes.
func coloursFor(stream io.Writer) summary.Colours {
	return summary.Colours(isTerminal(stream) && os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb" &&
		(runtime.GOOS != "windows" || os.Getenv("WT_SESSION") != ""))
}

// conclude writes the reports, and returns what the command is to end with.
func (v *verdictFlags) conclude(r *summary.Report) error {
	if err := v.reports.Write(r); err != nil {
		return err
	}
	switch {
	case r.Passed:
		return nil
	case r.ExitCode != nil && *r.ExitCode != 0:
		return exitStatus(*r.ExitCode)
	}
	return exitStatus(1)
}
