package controlapi

import (
	"cmp"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/mockmail/mockmail/internal/base/schema"
	"github.com/mockmail/mockmail/internal/base/suggest"
	"github.com/mockmail/mockmail/internal/mail/address"
)

// Filter is a query parameter that keeps some items of a list.
type Filter[T any] struct {
	Param
	value   func(T) string
	compile func(want string) func(got string) bool
	known   []string // the values that an item can have, which are no part of the API's description
	aliases map[string]string
	usual   string
	unless  string                                        // a filter that, if it is given, lifts the usual value
	check   func(want string) error                       // refuses a value that no item can have
	search  func(s *BodySearch, text string) func(T) bool // of a Body filter, in place of value and compile
}

// Equals keeps the items whose value is the one asked for.
func Equals[T any](name, doc string, value func(T) string) Filter[T] {
	return Filter[T]{Param: Param{Name: name, Doc: doc}, value: value, compile: func(want string) func(string) bool {
		return func(got string) bool { return got == want }
	}}
}

// EqualsFold is Equals in any case.
func EqualsFold[T any](name, doc string, value func(T) string) Filter[T] {
	return Filter[T]{Param: Param{Name: name, Doc: doc}, value: value, compile: func(want string) func(string) bool {
		return func(got string) bool { return strings.EqualFold(got, want) }
	}}
}

// Checked makes f refuse a value for which check has an error. Such a value would match nothing,
// and so pass every test that wants nothing.
func (f Filter[T]) Checked(check func(want string) error) Filter[T] {
	f.check = check
	return f
}

// Among makes f refuse any value but these.
func (f Filter[T]) Among(choices ...string) Filter[T] {
	f.Choices = choices
	return f
}

// Knowing is Among for values that later releases add to, so that generated clients must not fix them.
// A query that waits is not held to them: it fails anyway, and shows the nearest items.
func (f Filter[T]) Knowing(values ...string) Filter[T] {
	f.known = slices.Compact(slices.Sorted(slices.Values(values)))
	return f
}

// Also makes f take other words for some of its choices.
func (f Filter[T]) Also(aliases map[string]string) Filter[T] {
	f.aliases = aliases
	return f
}

// Has keeps the items that have the value asked for among theirs, which are on a line each.
func Has[T any](name, doc string, values func(T) string) Filter[T] {
	return Filter[T]{Param: Param{Name: name, Doc: doc}, value: values, compile: func(want string) func(string) bool {
		return func(got string) bool { return slices.Contains(strings.Split(got, "\n"), want) }
	}}
}

// everything turns off a filter that has a usual value.
const everything = "all"

// Usually makes f keep one of its choices when the query has neither f nor the filter named unless.
// The query can also ask for "all".
func (f Filter[T]) Usually(choice, unless string) Filter[T] {
	f.usual, f.unless, f.Choices = choice, unless, append(slices.Clone(f.Choices), everything)
	return f
}

// Choices lists the values of an enumeration, for Among.
func Choices(e schema.Enum) []string {
	_, values := e.Choices()
	return values
}

// Contains keeps the items whose value has the text asked for, in any case.
func Contains[T any](name, doc string, value func(T) string) Filter[T] {
	return Filter[T]{Param: Param{Name: name, Doc: doc}, value: value, compile: func(want string) func(string) bool {
		want = strings.ToLower(want)
		return func(got string) bool { return strings.Contains(strings.ToLower(got), want) }
	}}
}

// Address keeps the items whose address is covered by the glob asked for.
func Address[T any](name, doc string, value func(T) string) Filter[T] {
	return Filter[T]{Param: Param{Name: name, Doc: doc}, value: value, compile: func(want string) func(string) bool {
		// A query turns an unescaped + into a space, which an address hardly ever has.
		glob, tagged := address.Compile(want), address.Compile(strings.ReplaceAll(want, " ", "+"))
		return func(got string) bool { return glob.Match(got) || tagged != glob && tagged.Match(got) }
	}}
}

type condition[T any] struct {
	Filter[T]
	want  string
	holds func(T) bool
}

func (f Filter[T]) readsBody() bool { return f.search != nil }

// conditions puts those that read bodies last, so that they are asked about as few items as can be.
func conditions[T any](query url.Values, filters []Filter[T], bodies *BodySearch) (list []condition[T], err error) {
	var last []condition[T]
	for _, f := range filters {
		switch want, err := f.wanted(query); {
		case err != nil:
			return nil, err
		case want == "":
		case f.readsBody():
			last = append(last, condition[T]{f, want, f.search(bodies, want)})
		default:
			match := f.compile(want)
			list = append(list, condition[T]{f, want, func(item T) bool { return match(f.value(item)) }})
		}
	}
	return append(list, last...), nil
}

// checkKnown refuses a value that no item can have, of a filter that knows them.
func checkKnown[T any](conditions []condition[T]) error {
	for _, c := range conditions {
		if c.known != nil && !slices.Contains(c.known, c.want) {
			return Fail(http.StatusBadRequest, "%s", suggest.Unknown(c.Name, c.want, c.known))
		}
	}
	return nil
}

// wanted is the value that f is to keep, or "" for any.
func (f Filter[T]) wanted(query url.Values) (string, error) {
	want := cmp.Or(f.aliases[query.Get(f.Name)], query.Get(f.Name))
	if want == "" && query.Get(f.unless) == "" {
		want = f.usual
	}
	switch {
	case want == "", f.usual != "" && want == everything:
		return "", nil
	case f.Choices != nil && !slices.Contains(f.Choices, want):
		return "", Fail(http.StatusBadRequest, "%s", suggest.Unknown(f.Name, want, f.Choices))
	case f.check != nil:
		if err := f.check(want); err != nil {
			return "", Fail(http.StatusBadRequest, "%s: %v", f.Name, err)
		}
	}
	return want, nil
}
