package qas

import (
	"strings"
	"time"

	"github.com/mockmail/mockmail/internal/engine/fault"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
)

// state is QAS's part of a world.
type state struct {
	quotas  memory[fault.Meter]
	retries memory[retry]
	folders
}

// retry is when an address may be asked about again.
type retry struct {
	Allowed time.Time `cbor:"allowed"`
	Untold  bool      `cbor:"untold,omitempty"` // no reply that says so has reached the client
}

func stateOf(tx *sandbox.Tx) *state { return sandbox.State[state](tx, name) }

// asker is an account and the address, e-mail or IP, that something is remembered of.
type asker struct{ account, address string }

// remembered bounds a memory. When it is full, it starts over.
const remembered = 100_000

type memory[V any] map[asker]*V

func (m *memory[V]) of(key asker) *V {
	if v := (*m)[key]; v != nil {
		return v
	}
	if *m == nil || len(*m) >= remembered {
		*m = memory[V]{}
	}
	key.address = strings.Clone(key.address) // or it would keep its whole request line
	(*m)[key] = new(V)
	return (*m)[key]
}
