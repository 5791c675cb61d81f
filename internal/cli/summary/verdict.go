package summary

import (
	"maps"
	"slices"
	"strings"

	"github.com/mockmail/mockmail/internal/engine/journal"
)

// Policy says which findings fail a run.
type Policy struct {
	Strict bool     // every error does
	FailOn []string // codes, or a severity, which stands for that and worse
	Allow  []string // codes that never do
}

// flagAgainst names the flag by which a kind of finding fails a run, or is empty.
func (p Policy) flagAgainst(k kind) string {
	isError := k.severity == journal.Error
	switch {
	case slices.Contains(p.Allow, string(k.code)):
		return ""
	case p.Strict && isError:
		return "--strict"
	}
	for _, word := range []string{string(k.code), string(k.severity), string(journal.Warning)} {
		if slices.Contains(p.FailOn, word) {
			return "--fail-on " + word
		}
	}
	return ""
}

// failingFlags lists why findings fail a run, such as "--strict (bad-request)".
func failingFlags(findings []Finding) (reasons []string) {
	codes := map[string][]string{}
	for _, f := range findings {
		if f.FailsBy != "" {
			codes[f.FailsBy] = append(codes[f.FailsBy], string(f.Code))
		}
	}
	for _, flag := range slices.Sorted(maps.Keys(codes)) {
		slices.Sort(codes[flag])
		reasons = append(reasons, flag+" ("+strings.Join(codes[flag], ", ")+")")
	}
	return reasons
}
