package cli

import (
	"cmp"
	"errors"
	"io"
	"net/http"
	"net/url"
	"strconv"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/mockmail/mockmail/internal/cli/view"
	"github.com/mockmail/mockmail/internal/simkit/controlapi"
)

// filter is a flag that becomes a parameter of a list's query. The server checks its value.
type filter struct{ flag, parameter, usage string }

var (
	vendorFilter  = filter{"vendor", "vendor", "Only those of this `VENDOR`."}
	messageFilter = filter{"message-id", "message_id", "Only those about the message with this `ID`."}
	toFilter      = filter{"to", "to", "The recipient's `ADDRESS`, or a glob."}
)

// listing is a list of the control API, whose items are of type T.
type listing[T view.Item] struct {
	path    string
	filters []filter
	one     func(c connection, path string) error // shows the item whose id is the argument
	query   url.Values
}

// showOne is a listing's way to show a single item.
func showOne[T any](write func(T, io.Writer)) func(connection, string) error {
	return func(c connection, path string) error { return callAndShow(c, http.MethodGet, path, nil, write) }
}

// command returns the list's command. on is onSandbox or onServer.
func (l listing[T]) command(use, short string, on func(*cobra.Command, action) *cobra.Command) *cobra.Command {
	l.query = url.Values{}
	cmd := &cobra.Command{Use: use, Short: short, Args: atMost(0)}
	if l.one != nil {
		cmd.Args = atMost(1)
	}
	addTypedFlags(cmd, "Filters", func(f *pflag.FlagSet) {
		for _, filter := range l.filters {
			f.Var(parameter{l.query, filter.parameter, nil}, filter.flag, filter.usage)
		}
	})
	addTypedFlags(cmd, "Paging and waiting", func(f *pflag.FlagSet) {
		f.Var(parameter{l.query, "limit", checkCount}, "limit", "Show the newest `N`; 100 if left out.")
		f.Var(parameter{l.query, "offset", checkCount}, "offset", "Skip the newest `N` first.")
		f.Var(parameter{l.query, "min", checkCount}, "min", "Wait until `N` match; 1 if only --wait is given.")
		f.Var(parameter{l.query, "wait", new(duration).Set}, "wait",
			"Exit with 1 after this `DURATION` of real time; 5s if only --min is given.")
	})
	return on(withJSON(cmd), l.run)
}

func (l listing[T]) run(c connection, args []string) error {
	if len(args) == 1 {
		if len(l.query) > 0 {
			return misuse("an id names one item, so it takes no flag that filters, pages or waits")
		}
		return l.one(c, l.path+segment(args[0]))
	}
	err := callAndShow(c, http.MethodGet, withQuery(l.path, l.query), nil, view.WritePage[T])
	if problem := new(controlapi.Problem); errors.As(err, &problem) && problem.Status == http.StatusRequestTimeout {
		complain(c.cmd.ErrOrStderr(), errors.New(cmp.Or(problem.Explanation, problem.Detail)))
		if err := show(c, problem.JSON(), l.writeMisses); err != nil {
			return err
		}
		return exitStatus(1)
	}
	return err
}

func (l listing[T]) writeMisses(misses view.Misses[T], w io.Writer) {
	flags := map[string]string{}
	for _, f := range l.filters {
		flags[f.parameter] = "--" + f.flag
	}
	misses.Write(w, flags)
}

// parameter is a pflag.Value that puts its text into a query.
type parameter struct {
	query url.Values
	name  string
	check func(string) error // nil takes any text
}

func (p parameter) Type() string   { return "TEXT" }
func (p parameter) String() string { return p.query.Get(p.name) }

func (p parameter) Set(text string) error {
	p.query.Set(p.name, text)
	if p.check == nil {
		return nil
	}
	return p.check(text)
}

func checkCount(text string) error {
	if n, err := strconv.Atoi(text); err != nil || n < 0 {
		return misuse("%q is not a whole number from 0", text)
	}
	return nil
}
