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
	known   []string // the values that an item can have, where a query is not held to them
	aliases map[string]string
	usual   string
	bytes   func(T) int // of a costly one
}

// Equals keeps the items whose value is the one asked for.
func Equals[T any](name, doc string, value func(T) string) Filter[T] {
	return Filter[T]{Param: Param{Name: name, Doc: doc}, value: value, compile: func(want string) func(string) bool {
		return func(got string) bool { return got == want }
	}}
}

// Among makes f refuse any value but these.
func (f Filter[T]) Among(choices ...string) Filter[T] {
	f.Choices = choices
	return f
}

// Knowing lists the values that an item can have. An expectation is held to them, and a query is not.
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

// Usually makes f keep one of its choices when the query asks for none. The query can also ask for "all".
func (f Filter[T]) Usually(choice string) Filter[T] {
	f.usual, f.Choices = choice, append(slices.Clone(f.Choices), everything)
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
	match func(string) bool

	settled map[any]bool // by item, if it is costly
}

func (c *condition[T]) holds(item T) bool {
	if !c.costly() {
		return c.match(c.value(item))
	}
	holds, known := c.settled[item]
	if !known {
		holds = c.match(c.value(item))
		c.settled[item] = holds
	}
	return holds
}

func conditions[T any](query url.Values, filters []Filter[T]) (list []condition[T], err error) {
	var costly []condition[T]
	for _, f := range filters {
		want := cmp.Or(f.aliases[query.Get(f.Name)], query.Get(f.Name), f.usual)
		if want == "" || f.usual != "" && want == everything {
			continue
		}
		if f.Choices != nil && !slices.Contains(f.Choices, want) {
			return nil, Fail(http.StatusBadRequest, "%s", suggest.Unknown(f.Name, want, f.Choices))
		}
		if f.costly() {
			costly = append(costly, condition[T]{f, want, f.compile(want), map[any]bool{}})
		} else {
			list = append(list, condition[T]{f, want, f.compile(want), nil})
		}
	}
	return append(list, costly...), nil
}
