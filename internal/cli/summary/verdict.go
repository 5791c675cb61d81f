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

// Judge lists why the run fails under a policy, such as "--strict (bad-request)". It is empty if the run passes.
func (t *Tally) Judge(p Policy) (reasons []string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	codes := map[string][]string{}
	for k := range t.kinds {
		if flag := p.flagAgainst(k); flag != "" {
			codes[flag] = append(codes[flag], string(k.code))
		}
	}
	for _, flag := range slices.Sorted(maps.Keys(codes)) {
		slices.Sort(codes[flag])
		reasons = append(reasons, flag+" ("+strings.Join(codes[flag], ", ")+")")
	}
	return reasons
}
