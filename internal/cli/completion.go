package cli

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/mockmail/mockmail/internal/engine/scenario"
)

// addCompletion adds cobra's command that prints a script for a shell.
func addCompletion(root *cobra.Command) {
	root.CompletionOptions.DisableNoDescFlag = true
	root.InitDefaultCompletionCmd()
	completion, _, _ := root.Find([]string{"completion"})
	completion.Use = "completion SHELL"
	completion.Short = "Print a script that completes commands, flags and scenario names."
	completion.Long = ""
	completion.Args = noOtherCommand
	completion.RunE = atLeast(1)
	for _, shell := range completion.Commands() {
		shell.Args = atMost(0)
	}
}

// completeFlag is for a flag that cmd has, so it cannot fail.
func completeFlag(cmd *cobra.Command, name string, complete cobra.CompletionFunc) {
	_ = cmd.RegisterFlagCompletionFunc(name, complete)
}

// completeScenario offers the shipped names. Where none fits, the shell goes on to files.
func completeScenario(_ *cobra.Command, _ []string, typed string) ([]string, cobra.ShellCompDirective) {
	names := slices.DeleteFunc(scenario.ShippedNames(), func(name string) bool {
		return !strings.HasPrefix(name, typed)
	})
	return names, cobra.ShellCompDirectiveDefault
}
