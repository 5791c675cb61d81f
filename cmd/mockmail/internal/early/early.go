// Package early takes two waits out of the start of serve. It imports little, so
// that it is initialised before most libraries are.
package early

import (
	"context"
	"os"
	"os/signal"
	"sync"
	"syscall"
)

// Stopped returns once SIGINT and SIGTERM are being caught. Its context is done when one has come.
var Stopped = sync.OnceValue(func() context.Context {
	ctx, _ := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM) // they are caught until the process ends
	return ctx
})

// The other commands are left alone: to them the signals keep their usual meaning.
func init() {
	if args := os.Args[1:]; len(args) == 0 || args[0] == "serve" || args[0] != "" && args[0][0] == '-' {
		prefault()
		go Stopped() // the runtime starts threads for this, and waits for them
	}
}
