//go:build !unix

package launch

// inForeground is always so: a console's Ctrl-C reaches every process in it.
func inForeground() bool { return true }
