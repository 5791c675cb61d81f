//go:build unix

package statedir

import (
	"os"

	"golang.org/x/sys/unix"
)

// hold locks a file until it is closed. The lock also stands against other servers in this process.
func hold(f *os.File) bool { return unix.Flock(int(f.Fd()), unix.LOCK_EX|unix.LOCK_NB) == nil }

// abandoned reports that nobody holds the file at path.
func abandoned(path string) bool {
	f, err := os.OpenFile(path, os.O_RDWR, 0) // NFS locks only what is open for writing
	if err != nil {
		return false
	}
	defer f.Close()
	return hold(f)
}
