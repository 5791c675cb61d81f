package cli

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/mockmail/mockmail/internal/engine/scenario"
	"github.com/mockmail/mockmail/internal/front/logline"
	"github.com/mockmail/mockmail/internal/front/vendors"
)

func newValidate() *cobra.Command {
	var together bool
	cmd := &cobra.Command{
		Use:               "validate [FLAG...] FILE...",
		Short:             "Check scenarios: files, URLs or shipped names.",
		Args:              atLeast(1),
		ValidArgsFunction: completeScenario,
		RunE:              func(cmd *cobra.Command, files []string) error { return validate(cmd, files, together) },
	}
	addFlags(cmd, "Flags", func(f *pflag.FlagSet) {
		switchVar(f, &together, "together",
			"Check them as layers of one scenario, in which a later one can refer to an earlier one.")
	})
	return cmd
}

func validate(cmd *cobra.Command, files []string, together bool) error {
	loader := vendors.Loader()
	var status exitStatus
	var under []*scenario.Layer
	var whole *scenario.Scenario
	for _, file := range files {
		var composed *scenario.Scenario
		layer, err := loader.Open(file)
		if err == nil {
			composed, err = loader.Compose("", append(under, layer)...)
		}
		if err != nil {
			complain(cmd.ErrOrStderr(), err)
			status = 1
			continue
		}
		if together {
			under, whole = append(under, layer), composed
		} else {
			warn(cmd.ErrOrStderr(), loader, composed)
		}
		fmt.Fprintln(cmd.OutOrStdout(), logline.Printable(file)+": ok")
	}
	if whole != nil {
		warn(cmd.ErrOrStderr(), loader, whole)
	}
	return status
}

// warn names the rules that can never match.
func warn(w io.Writer, loader *scenario.Loader, s *scenario.Scenario) {
	for _, doubt := range loader.Doubts(s) {
		doubt.Message = "warning: " + doubt.Message
		fmt.Fprintln(w, logline.Printable(doubt.Error()))
	}
}
