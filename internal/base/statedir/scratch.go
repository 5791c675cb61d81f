package statedir

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

const (
	scratchPrefix = "mockmail-"
	// lockName is a file that the owner of a scratch folder keeps locked. The system drops the lock however the
	// owner ends, and unlike a process id, it means the same in every container that shares the volume.
	lockName = ".mockmail-lock"
)

// Scratch is a folder that lasts as long as its process. If that is killed, the next Sweep removes it.
type Scratch struct {
	Path string
	lock *os.File
}

// scratchPlaces are the folders that can have scratch folders, the best first.
func scratchPlaces(state string) []string {
	if state == "" {
		return []string{os.TempDir()}
	}
	return []string{os.TempDir(), state}
}

// NewScratch makes one in the temporary folder, or failing that, in the state folder, whose path may be empty.
// The purpose becomes part of its name.
func NewScratch(purpose, state string) (*Scratch, error) {
	var causes []string
	for _, place := range scratchPlaces(state) {
		scratch, err := scratchIn(place, purpose)
		if err == nil {
			return scratch, nil
		}
		causes = append(causes, err.Error())
	}
	return nil, fmt.Errorf("neither the temporary folder (TMPDIR) nor the state folder (--state-dir) "+
		"can be written: %s", strings.Join(causes, "; "))
}

func scratchIn(place, purpose string) (*Scratch, error) {
	place, err := filepath.Abs(place)
	if err != nil {
		return nil, err
	}
	path, err := os.MkdirTemp(place, scratchPrefix+purpose+"-")
	if err != nil {
		return nil, err
	}
	lock, err := os.Create(filepath.Join(path, lockName))
	if err != nil {
		_ = os.Remove(path)
		return nil, err
	}
	// Sweep passes over an empty lock file. So it spares a folder that is being made, or whose disk has no locks.
	if hold(lock) {
		_ = lock.Truncate(1)
	}
	return &Scratch{path, lock}, nil
}

// Remove deletes the folder with all that is in it.
func (s *Scratch) Remove() {
	_ = s.lock.Close()
	removeScratch(s.Path)
}

// removeScratch takes the lock file last, so that a later Sweep can finish what is cut short.
func removeScratch(path string) {
	entries, err := os.ReadDir(path)
	for _, entry := range entries {
		if entry.Name() != lockName {
			err = errors.Join(err, os.RemoveAll(filepath.Join(path, entry.Name())))
		}
	}
	if err == nil {
		_ = os.RemoveAll(path)
	}
}

// Sweep removes the scratch folders whose processes have ended, as far as this user may.
func Sweep(state string) {
	for _, place := range scratchPlaces(state) {
		entries, _ := os.ReadDir(place)
		for _, entry := range entries {
			if entry.IsDir() && strings.HasPrefix(entry.Name(), scratchPrefix) {
				removeIfDead(filepath.Join(place, entry.Name()))
			}
		}
	}
}

func removeIfDead(path string) {
	lock := filepath.Join(path, lockName)
	info, err := os.Lstat(lock)
	if err == nil && info.Mode().IsRegular() && info.Size() > 0 && abandoned(lock) {
		removeScratch(path)
	}
}
