package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/mockmail/mockmail/internal/suggest"
)

// badUsage is the exit code for a command line that cannot be read.
const badUsage exitStatus = 80

// command is what a first argument can name. Its flags are a plain table, since
// a parser that is built by reflection would be a seventh of the time to the first reply.
type command struct {
	name, help  string
	operands    string // as the help shows them
	least, most int    // how many it takes
	verbatim    bool   // all that follows the first operand is an operand
	action      action
	implied     bool // it was not named first, so its name can follow its flags
}

type action interface {
	flags() []flag
	run(given arguments) error
}

// arguments are what a command line says beside the values of its flags.
type arguments struct {
	operands []string
	typed    func(flag string) bool // false for one that only a variable sets
}

// flag can also be set by its variable. One with neither fallback nor holds is a switch.
type flag struct {
	group, name, help string
	fallback          string // its value if nothing sets it
	holds             string // what the help shows if there is no fallback
	set               setter
}

func (f flag) shown() string { return cmp.Or(f.fallback, f.holds) }

func (f flag) variable() string {
	return "MOCKMAIL_" + strings.ToUpper(strings.ReplaceAll(f.name, "-", "_"))
}

// dispatch runs the command that args name, or else the first of all.
func dispatch(all []command, args []string) error {
	c, args, err := choose(all, args)
	var given arguments
	if err == nil {
		given, err = c.parse(args)
	}
	switch {
	case err == nil:
		if err := c.fillIn(given); err != nil {
			return err
		}
		return c.action.run(given)
	case !errors.Is(err, pflag.ErrHelp):
		complain(os.Stderr, err)
		return badUsage
	case c == nil:
		return writeOverview(os.Stdout, all)
	}
	return c.writeHelp(os.Stdout)
}

// choose takes the command's name out of args. Asked for help with no name, it returns no command.
func choose(all []command, args []string) (c *command, rest []string, err error) {
	asksHelp := func(arg string) bool { return arg == "-h" || arg == "--help" }
	switch {
	case len(args) == 1 && asksHelp(args[0]):
		return nil, nil, pflag.ErrHelp
	case len(args) > 1 && asksHelp(args[0]):
		c, _, err = choose(all, args[1:])
		return c, args[:1], err
	case len(args) == 0 || strings.HasPrefix(args[0], "-"):
		all[0].implied = true
		return &all[0], args, nil
	}
	var names []string
	for i := range all {
		if names = append(names, all[i].name); all[i].name == args[0] {
			return &all[i], args[1:], nil
		}
	}
	return nil, nil, errors.New(suggest.Unknown("command", args[0], names))
}

// parse sets the flags that are in args.
func (c *command) parse(args []string) (arguments, error) {
	parser := pflag.NewFlagSet(c.name, pflag.ContinueOnError)
	parser.SetOutput(io.Discard)
	parser.SetInterspersed(!c.verbatim)
	for _, f := range c.action.flags() {
		if f.shown() == "" {
			parser.BoolFunc(f.name, "", f.set)
		} else {
			parser.Func(f.name, "", f.set)
		}
	}
	err := parser.ParseAll(args, func(f *pflag.Flag, value string) error {
		if strings.HasPrefix(value, "--") && !slices.Contains(args, "--"+f.Name+"="+value) {
			return fmt.Errorf("--%s needs a value, and %.60q looks like a flag; if it is the value, join them with =", f.Name, value)
		}
		if err := f.Value.Set(value); err != nil {
			return fmt.Errorf("--%s: %w", f.Name, err)
		}
		f.Changed = true
		return nil
	})
	if err != nil {
		return arguments{}, c.explain(err)
	}
	return arguments{parser.Args(), parser.Changed}, c.count(parser.Args())
}

// fillIn sets each other flag from its variable, or if that is unset or empty, to its fallback.
func (c *command) fillIn(given arguments) error {
	for _, f := range c.action.flags() {
		if value := cmp.Or(os.Getenv(f.variable()), f.fallback); value != "" && !given.typed(f.name) {
			if err := f.set(value); err != nil {
				return fmt.Errorf("%s: %w", f.variable(), err)
			}
		}
	}
	return nil
}

// explain names the flag that an unknown one may stand for.
func (c *command) explain(err error) error {
	var unknown *pflag.NotExistError
	if !errors.As(err, &unknown) {
		return err
	}
	typed, meant := "--"+unknown.GetSpecifiedName(), unknown.GetSpecifiedName()
	if letters := unknown.GetSpecifiedShortnames(); letters != "" {
		meant, _, _ = strings.Cut(letters, "=")
		typed = "-" + meant
	}
	var names []string
	for _, f := range c.action.flags() {
		names = append(names, f.name)
	}
	if nearest, near := suggest.Nearest(meant, names); near {
		return fmt.Errorf("unknown flag %q; did you mean --%s?", typed, nearest)
	}
	return fmt.Errorf("unknown flag %q; see mockmail %s --help", typed, c.name)
}

func (c *command) count(operands []string) error {
	switch {
	case len(operands) < c.least:
		return fmt.Errorf("an argument is missing: %s", c.usage())
	case c.implied && slices.Equal(operands, []string{c.name}):
	case len(operands) > c.most:
		return fmt.Errorf("unexpected argument %q: %s", operands[c.most], c.usage())
	}
	return nil
}
