package main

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
func collectLessOften() {
	if os.Getenv("GOGC") == "" {
		retune(defaultGCPercent)
	}
}

// retune runs again after each collection, with the percentage that was in force.
func retune(percent int) {
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	hundredthOfLive := int(memory.NextGC) / (100 + percent)
	percent = min(defaultGCPercent+extraHeadroom/hundredthOfLive, highestGCPercent)
	debug.SetGCPercent(percent)
	runtime.AddCleanup(new([64]byte), retune, percent)
}
