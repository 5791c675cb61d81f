package statedir

import "os"

// hold has nothing to do, since Windows lets nobody delete a file that os.Create has open.
func hold(*os.File) bool { return true }

// abandoned reports that nobody holds the file at path, which it finds out by deleting it.
func abandoned(path string) bool { return os.Remove(path) == nil }

// holdShared has nothing to do either.
func holdShared(*os.File) {}

// isHeld deletes a file that is not held.
func isHeld(path string) bool { return !abandoned(path) }
