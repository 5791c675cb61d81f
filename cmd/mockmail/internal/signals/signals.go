// Package signals catches those that stop a server.
//
// To do that the runtime starts threads and waits for them. This package imports
// little, so it is initialised early and the wait passes while the libraries are.
package signals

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

// Only serve gets the head start: to the other commands the signals keep their usual meaning.
func init() {
	if args := os.Args[1:]; len(args) == 0 || args[0] == "serve" || args[0] != "" && args[0][0] == '-' {
		go Stopped()
	}
}
