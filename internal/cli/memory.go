package cli

import (
	"os"
	"runtime/debug"

	"github.com/KimMachineGun/automemlimit/memlimit"

	"github.com/mockmail/mockmail/internal/base/budget"
)

// memorySize is the value of --max-memory.
type memorySize byteSize

const (
	autoMemory memorySize = -1
	// containerShare leaves room for health checks, sockets and files in memory, which count for the container too.
	containerShare = 0.8
)

func (m *memorySize) Type() string { return "SIZE" }

func (m *memorySize) String() string {
	if *m == autoMemory {
		return "auto"
	}
	return (*byteSize)(m).String()
}

func (m *memorySize) Set(text string) error {
	if text == "auto" {
		*m = autoMemory
		return nil
	}
	return (*byteSize)(m).Set(text)
}

// boundMemory returns the server's budget for the flag's value, and has the runtime collect garbage to keep it.
func boundMemory(given int) int {
	if given == int(autoMemory) {
		limit, err := memlimit.FromCgroup()
		if err != nil { // there is none
			return 0
		}
		given = max(budget.Least, int(float64(limit)*containerShare))
	}
	if given >= budget.Least && os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(budget.HeapLimit(given))
	}
	return given
}
