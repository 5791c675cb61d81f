package simkit

import (
	"fmt"
	"maps"
	"slices"

	"github.com/mockmail/mockmail/internal/base/schema"
	"github.com/mockmail/mockmail/internal/engine/scenario"
)

// Fresh is a credential of a first account: the well-known one in the default
// sandbox, whose secret is empty, and elsewhere one that ends in n digits of the secret.
func Fresh(secret, wellKnown, prefix string, n int) string {
	if secret == "" {
		return wellKnown
	}
	return prefix + secret[:n]
}

// Names lists what name says of the first account and of the others.
func Names[A any](first *A, others []A, name func(*A) string) []string {
	names := []string{name(first)}
	for i := range others {
		names = append(names, name(&others[i]))
	}
	return names
}

// Account returns the first account or the other one that has a name, or nil.
func Account[A any](first *A, others []A, name func(*A) string, wanted string) *A {
	if name(first) == wanted {
		return first
	}
	for i := range others {
		if name(&others[i]) == wanted {
			return &others[i]
		}
	}
	return nil
}

// CheckNames refuses a section in which an account lacks its identifying field or shares it.
func CheckNames(field string, names []string) error {
	taken := scenario.Taken{}
	for i, name := range names {
		path := fmt.Sprintf("accounts.%d", i-1)
		if i == 0 {
			path = field
		}
		if name == "" {
			return schema.Blame(path, "%s is missing", field)
		}
		if err := taken.Claim(path, field+" "+name); err != nil {
			return err
		}
	}
	return nil
}

// Required blames the first of the named values that is empty.
func Required(values map[string]string) error {
	for _, field := range slices.Sorted(maps.Keys(values)) {
		if values[field] == "" {
			return schema.Blame(field, "%s is missing", field)
		}
	}
	return nil
}
