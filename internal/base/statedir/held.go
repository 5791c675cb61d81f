package statedir

import (
	"errors"
	"io/fs"
	"os"
)

// WriteHeld is WriteFile for a file that says that this process is running. RemoveAbandoned spares it until then.
// The function that it returns removes the file, unless another process has put its own there.
func WriteHeld(path string, content []byte) (remove func(), err error) {
	if err := WriteFile(path, content); err != nil {
		return nil, err
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, errors.Join(err, os.Remove(path))
	}
	holdShared(file)
	return func() {
		own, _ := file.Stat()
		there, err := os.Stat(path)
		same := err == nil && os.SameFile(own, there)
		_ = file.Close() // it was only read
		if same {
			_ = os.Remove(path) // or else the next process does
		}
	}, nil
}

// RemoveAbandoned removes a plain file, unless a process that is still running has written it with WriteHeld.
func RemoveAbandoned(path string) error {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || isHeld(path) {
		return nil //nolint:nilerr // there is no file to remove
	}
	if err := os.Remove(path); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}
