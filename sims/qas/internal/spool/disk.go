package spool

import (
	"fmt"
	"os"

	"github.com/mockmail/mockmail/internal/base/statedir"
)

type diskFile struct{ *os.File }

func createIn(folder *statedir.Scratch) (File, error) {
	f, err := os.CreateTemp(folder.Path, "")
	if err != nil {
		return nil, diskFull(err)
	}
	return diskFile{f}, nil
}

// diskFull leaves it to the system's own words whether space, a quota or another limit has run out.
func diskFull(cause error) error {
	if cause == nil {
		return nil
	}
	return fmt.Errorf("%w on its disk: %w", ErrNoRoom, cause)
}

func (f diskFile) WriteAt(p []byte, offset int64) (int, error) {
	n, err := f.File.WriteAt(p, offset)
	return n, diskFull(err)
}

// Close is where a network's disk says that it is full.
func (f diskFile) Close() error { return diskFull(f.File.Close()) }

func (f diskFile) Open() (Reader, error) { return os.Open(f.Name()) }

func (f diskFile) Remove() { _ = os.Remove(f.Name()) } // what stays goes with the spool
