package explore

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/mockmail/mockmail/internal/engine/fault"
	"github.com/mockmail/mockmail/internal/engine/mailbox"
	"github.com/mockmail/mockmail/internal/engine/scenario"
)

// script is a scenario file as explore writes it. Its description starts with the rule that it breaks.
type script struct {
	Version     int               `json:"version,omitempty"`
	Description string            `json:"description,omitempty"`
	Seed        *int64            `json:"seed,omitempty"`
	Mailboxes   []mailbox.Mailbox `json:"mailboxes,omitempty"`
	Faults      []fault.Spec      `json:"faults,omitempty"`
}

func readScript(path string) (s script, err error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return s, fmt.Errorf("--replay: %w", err)
	}
	if err := scenario.Decode(path, text, &s); err != nil {
		return s, err
	} else if s.size() == 0 && s.rule() == "" {
		return s, fmt.Errorf("--replay: %s has no fault or mailbox to try, and names no rule", path)
	}
	return s, nil
}

// rule is the one that the description names, or "".
func (s script) rule() Rule {
	name, _, _ := strings.Cut(s.Description, ":")
	if !slices.Contains(Rules(), Rule(name)) {
		return ""
	}
	return Rule(name)
}

// overlay is what lies over every sandbox, each of which keeps a seed of its own.
func (s script) overlay() ([]byte, error) {
	return scenario.Text(script{Mailboxes: s.Mailboxes, Faults: s.Faults})
}

func (s script) size() int { return len(s.Mailboxes) + len(s.Faults) }

// has reports a fault of one of these kinds.
func (s script) has(kinds ...fault.Callback) bool {
	return slices.ContainsFunc(s.Faults, func(f fault.Spec) bool { return slices.Contains(kinds, f.Callback) })
}

// withholds reports a fault that keeps a callback's news from the app, at least for a while.
func (s script) withholds() bool {
	return s.has(fault.Lost, fault.Late, fault.BadSignature, fault.Reorder)
}

// healthy reports that it has faults, and that each is something that a healthy vendor may do.
func (s script) healthy() bool {
	return len(s.Faults) > 0 && !slices.ContainsFunc(s.Faults, func(f fault.Spec) bool {
		return f.Callback != fault.Duplicate && f.Callback != fault.Reorder && f.Callback != fault.Early
	})
}

// vendor is where its first rule strikes.
func (s script) vendor() string {
	if s.Faults != nil {
		return s.Faults[0].Vendor
	} else if s.Mailboxes != nil {
		return s.Mailboxes[0].Vendor
	}
	return ""
}
