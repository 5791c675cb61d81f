//go:build !unix

package cli

// inForeground is always so: a console's Ctrl-C reaches every process in it.
func inForeground() bool { return true }
