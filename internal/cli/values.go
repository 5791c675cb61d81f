package cli

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/base/suggest"
	"github.com/mockmail/mockmail/internal/cli/isolate"
	"github.com/mockmail/mockmail/internal/engine/clock"
)

// The types in this file implement pflag.Value, for what pflag lacks or reads otherwise.

// onOff is a switch that also takes yes and no.
type onOff bool

var switchWords = map[string]onOff{"true": true, "yes": true, "1": true, "false": false, "no": false, "0": false}

func switchVar(f *pflag.FlagSet, into *bool, name, usage string) {
	f.VarPF((*onOff)(into), name, "", usage).NoOptDefVal = "true"
}

func (o *onOff) Type() string   { return "bool" }
func (o *onOff) String() string { return strconv.FormatBool(bool(*o)) }

func (o *onOff) Set(text string) error {
	on, known := switchWords[strings.ToLower(text)]
	if !known {
		return fmt.Errorf("%q is none of true, yes, 1, false, no and 0", text)
	}
	*o = on
	return nil
}

// choice is one of some words.
type choice struct {
	into  *string
	among []string
}

// choiceVar takes the first word as the default.
func choiceVar(f *pflag.FlagSet, into *string, name string, among []string, usage string) {
	*into = among[0]
	f.Var(choice{into, among}, name, usage)
}

func (c choice) words() []string { return c.among }
func (c choice) Type() string    { return "WORD" }
func (c choice) String() string  { return *c.into }

func (c choice) Set(text string) error {
	if !slices.Contains(c.among, text) {
		return errors.New(suggest.Unknown("value", text, c.among))
	}
	*c.into = text
	return nil
}

// choices is a list of some words.
type choices struct {
	into  *[]string
	among []string
}

func (c choices) words() []string { return c.among }
func (c choices) Type() string    { return "WORD,..." }
func (c choices) String() string  { return strings.Join(*c.into, ",") }

func (c choices) Set(text string) error {
	for _, word := range splitList(text) {
		if !slices.Contains(c.among, word) {
			return errors.New(suggest.Unknown("value", word, c.among))
		}
		*c.into = append(*c.into, word)
	}
	return nil
}

// list takes commas, and can be repeated. Unlike pflag's, it gives quotes no meaning.
type list []string

func (l *list) Type() string   { return "NAME,..." }
func (l *list) String() string { return strings.Join(*l, ",") }

func (l *list) Set(text string) error {
	*l = append(*l, splitList(text)...)
	return nil
}

func splitList(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return r == ',' })
}

// fileList is a list that leaves alone a file with a comma in its name.
type fileList []string

func (l *fileList) Type() string   { return "FILE-OR-NAME" }
func (l *fileList) String() string { return strings.Join(*l, ",") }

func (l *fileList) Set(text string) error {
	if _, err := os.Stat(text); err != nil {
		return (*list)(l).Set(text)
	}
	*l = append(*l, text)
	return nil
}

// aliases is a list of NAME=VENDOR.
type aliases map[string]string

func (a *aliases) Type() string { return "NAME=VENDOR,..." }

func (a *aliases) String() string {
	var pairs list
	for _, name := range slices.Sorted(maps.Keys(*a)) {
		pairs = append(pairs, name+"="+(*a)[name])
	}
	return pairs.String()
}

func (a *aliases) Set(text string) error {
	if *a == nil {
		*a = aliases{}
	}
	for _, pair := range splitList(text) {
		name, vendor, found := strings.Cut(pair, "=")
		if !found {
			return fmt.Errorf("%q names no vendor; write it as smtp.example.com=eevid", pair)
		}
		if earlier, taken := (*a)[name]; taken && earlier != vendor {
			return fmt.Errorf("%q is a name of %q already", name, earlier)
		}
		(*a)[name] = vendor
	}
	return nil
}

// reaches is a list of PORT or HOST:PORT.
type reaches []isolate.Reach

func (r *reaches) Type() string { return "[HOST:]PORT,..." }
func (r *reaches) String() string {
	var entries list
	for _, reach := range *r {
		entries = append(entries, reach.String())
	}
	return entries.String()
}

func (r *reaches) Set(text string) error {
	for _, entry := range splitList(text) {
		reach, err := isolate.ParseReach(entry)
		if err != nil {
			return err
		}
		*r = append(*r, reach)
	}
	return nil
}

// optionalNumber is nil until it is set.
type optionalNumber[N int | int64] struct{ into **N }

func (n optionalNumber[N]) Type() string { return "N" }

func (n optionalNumber[N]) String() string {
	if *n.into == nil {
		return ""
	}
	return strconv.FormatInt(int64(**n.into), 10)
}

func (n optionalNumber[N]) Set(text string) error {
	number, err := strconv.ParseInt(text, 0, 64)
	*n.into = new(N(number))
	return err
}

// duration is written as in a scenario, so it knows days.
type duration clock.Duration

func (d *duration) Type() string          { return "DURATION" }
func (d *duration) String() string        { return clock.Duration(*d).String() }
func (d *duration) Set(text string) error { return (*clock.Duration)(d).UnmarshalText([]byte(text)) }

// byteSize is a count of bytes with an optional unit.
type byteSize int

var (
	sizeSyntax = regexp.MustCompile(`^(\d+) ?([a-z]*)$`)
	sizeUnits  = map[string]int{
		"": 1, "b": 1, "kb": 1e3, "mb": 1e6, "gb": 1e9, "kib": 1 << 10, "mib": 1 << 20, "gib": 1 << 30,
	}
)

func (b *byteSize) Type() string { return "SIZE" }

func (b *byteSize) String() string {
	if *b%limits.MiB == 0 {
		return fmt.Sprintf("%dMiB", int(*b/limits.MiB))
	}
	return strconv.Itoa(int(*b))
}

func (b *byteSize) Set(text string) error {
	if parts := sizeSyntax.FindStringSubmatch(strings.ToLower(text)); parts != nil {
		n, err := strconv.Atoi(parts[1])
		unit, known := sizeUnits[parts[2]]
		if err == nil && known && n <= math.MaxInt/unit {
			*b = byteSize(n * unit)
			return nil
		}
	}
	return fmt.Errorf("%q is not a size such as 64MiB", text)
}
