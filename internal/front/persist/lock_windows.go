package persist

import (
	"errors"
	"os"

	"golang.org/x/sys/windows"
)

// lock holds a file until it is closed, or its process ends.
func lock(f *os.File) error {
	const how = windows.LOCKFILE_EXCLUSIVE_LOCK | windows.LOCKFILE_FAIL_IMMEDIATELY
	err := windows.LockFileEx(windows.Handle(f.Fd()), how, 0, 1, 0, new(windows.Overlapped))
	if errors.Is(err, windows.ERROR_LOCK_VIOLATION) {
		return errInUse
	}
	return err
}

// syncNames has nothing to do, since Windows cannot flush a folder that is open for reading.
func syncNames(*os.Root) error { return nil }
