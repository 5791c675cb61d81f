package sp247

import "github.com/mockmail/mockmail/internal/engine/sandbox"

// state is what LINK keeps in a sandbox beside its messages.
type state struct {
	invented  int               // mails of a history, which numbers their references
	receivers map[string]string // URLs that the control API has given the first account's gates
}

func stateOf(tx *sandbox.Tx) *state { return sandbox.State[state](tx, name) }
