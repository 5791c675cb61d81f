package main

import (
	"os"
	"runtime"
	"runtime/debug"
)

const (
	defaultGCPercent = 100
	extraHeadroom    = 32 << 20
	smallestHeap     = 4 << 20 // the runtime's
)

// collectLessOften lets the heap grow by extraHeadroom more than Go would between
// two collections. Otherwise a server that holds little collects many times a
// second under load, while a higher GOGC would cost one that holds much.
func collectLessOften() {
	if os.Getenv("GOGC") == "" {
		retune(defaultGCPercent)
	}
}

// retune runs again after each collection, with the percentage that was in force.
func retune(percent int) {
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	live := max(int(memory.NextGC)/(100+percent)*100, smallestHeap)
	percent = defaultGCPercent + extraHeadroom/(live/100)
	debug.SetGCPercent(percent)
	runtime.AddCleanup(new([64]byte), retune, percent)
}
