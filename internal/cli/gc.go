package cli

import (
	"os"
	"runtime"
	"runtime/debug"
)

const (
	defaultGCPercent = 100
	extraHeadroom    = 32 << 20
	highestGCPercent = 400 // the heap can grow before the next retuning
)

// collectLessOften lets the heap grow by up to extraHeadroom more than Go would between
// two collections. Otherwise a server that holds little collects many times a
// second under load, while a higher GOGC would cost one that holds much.
// It is worth about 6% of the send rate; setting GOGC=100 shows the difference.
func collectLessOften() {
	if os.Getenv("GOGC") == "" {
		afterCollection(defaultGCPercent)
	}
}

// afterCollection has retune run when the next collection ends, and not before
// the first: it stops the world, which would hold up the first reply.
func afterCollection(percent int) { runtime.AddCleanup(new([64]byte), retune, percent) }

// retune takes the percentage that was in force.
func retune(percent int) {
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	hundredthOfLive := int(memory.NextGC) / (100 + percent)
	percent = min(defaultGCPercent+extraHeadroom/hundredthOfLive, highestGCPercent)
	debug.SetGCPercent(percent)
	afterCollection(percent)
}
