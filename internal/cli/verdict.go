package cli

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/mockmail/mockmail/internal/cli/summary"
	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/front/vendors"
)

func addVerdictFlags(cmd *cobra.Command, p *summary.Policy) {
	codes := vendors.FindingCodes()
	severities := []string{string(journal.Warning), string(journal.Error)}
	addFlags(cmd, "Verdict", func(f *pflag.FlagSet) {
		switchVar(f, &p.Strict, "strict", "Fail if there is any finding that is an error.")
		f.Var(choices{&p.FailOn, append(severities, codes...)}, "fail-on",
			"Fail on a finding with this `CODE`, or with the word warning, on any warning or error.")
		f.Var(choices{&p.Allow, codes}, "allow", "Never fail on a finding with this `CODE`.")
	})
}

// conclude prints the verdict, and returns the exit code of a run whose command exited with code.
func conclude(w io.Writer, code int, reasons []string) exitStatus {
	if code != 0 {
		reasons = append([]string{fmt.Sprintf("the command's exit code %d", code)}, reasons...)
	}
	if reasons == nil {
		fmt.Fprintln(w, "mockmail: passed")
		return 0
	}
	fmt.Fprintln(w, "mockmail: failing because of", strings.Join(reasons, " and "))
	return exitStatus(cmp.Or(code, 1))
}
