package cli

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/mockmail/mockmail/internal/base/suggest"
)

// badUsage is the exit code for a usageError.
const badUsage = 80

// usageError is a command line that cannot be read.
type usageError struct{ error }

func misuse(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// usageLine is a command's Use, after the names of its parents.
func usageLine(cmd *cobra.Command) string {
	return cmd.CommandPath() + strings.TrimPrefix(cmd.Use, cmd.Name())
}

func atLeast(n int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) < n {
			return misuse("an argument is missing: %s", usageLine(cmd))
		}
		return nil
	}
}

func atMost(n int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) > n {
			return misuse("unexpected argument %q: %s", args[n], usageLine(cmd))
		}
		return nil
	}
}

func exactlyOne() cobra.PositionalArgs { return cobra.MatchAll(atLeast(1), atMost(1)) }

// noOtherCommand is for a command that has commands below it. Cobra has matched none of those.
func noOtherCommand(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	_, isSwitchValue := switchWords[strings.ToLower(args[0])]
	if isSwitchValue { // as in "--quiet true"
		return misuse("unexpected argument %q; join a switch and its value with =", args[0])
	}
	return unknownCommand(cmd, args[0])
}

func unknownCommand(parent *cobra.Command, name string) error {
	return misuse("%s", suggest.Unknown("command", name, commandNames(parent)))
}

func commandNames(parent *cobra.Command) (names []string) {
	for _, cmd := range parent.Commands() {
		if !cmd.Hidden {
			names = append(names, cmd.Name())
		}
	}
	return names
}

// checkFlagValues refuses "--token --quiet", in which pflag would take the second flag for the value of the first.
func checkFlagValues(root *cobra.Command, args []string) (err error) {
	cmd, rest, _ := root.Find(args) // Execute reports whatever else is wrong
	_ = cmd.Flags().ParseAll(rest, func(f *pflag.Flag, value string) error {
		if strings.HasPrefix(value, "--") && !slices.Contains(rest, "--"+f.Name+"="+value) {
			err = misuse("--%s needs a value, and %.60q looks like a flag; if it is the value, join them with =",
				f.Name, value)
		}
		return err
	})
	return err
}

func explainFlagError(cmd *cobra.Command, err error) error {
	var unknown *pflag.NotExistError
	var invalid *pflag.InvalidValueError
	switch {
	case errors.As(err, &unknown):
		return unknownFlag(cmd, unknown)
	case errors.As(err, &invalid):
		return misuse("--%s: %w", invalid.GetFlag().Name, explainValue(invalid.Unwrap()))
	}
	return usageError{err}
}

func explainValue(err error) error {
	var number *strconv.NumError
	if errors.As(err, &number) {
		return fmt.Errorf("%q is not a whole number that fits 64 bits", number.Num)
	}
	return err
}

// unknownFlag names the flag that an unknown one may stand for.
func unknownFlag(cmd *cobra.Command, unknown *pflag.NotExistError) error {
	name, dashes := unknown.GetSpecifiedName(), "--"
	if letters := unknown.GetSpecifiedShortnames(); letters != "" {
		name, _, _ = strings.Cut(letters, "=")
		dashes = "-"
	}
	var names []string
	cmd.Flags().VisitAll(func(f *pflag.Flag) { names = append(names, f.Name) })
	if nearest, near := suggest.Nearest(name, names); near {
		return misuse("unknown flag %q; did you mean --%s?", dashes+name, nearest)
	}
	if !cmd.HasParent() {
		return misuse("unknown flag %q; see mockmail serve --help", dashes+name)
	}
	return misuse("unknown flag %q; see %s --help", dashes+name, cmd.CommandPath())
}
