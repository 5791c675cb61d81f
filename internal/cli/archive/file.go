package archive

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/mockmail/mockmail/internal/base/shell"
)

// OpenLine is the command that shows a snapshot.
func OpenLine(path string) string {
	if path[0] == '-' {
		path = "./" + path
	}
	return "mockmail open " + shell.QuoteLocal(path)
}

// WriteFile makes a file that only its owner can read, since a snapshot has mail and credentials.
// After an error, whatever was at the path is still there.
func WriteFile(path string, write func(io.Writer) error) error {
	temp, target, err := begin(path)
	if err != nil {
		return unwritable(path, err)
	}
	defer os.Remove(temp.Name())
	if err := write(temp); err != nil {
		_ = temp.Close() // it is of no use
		if own := new(fs.PathError); errors.As(err, &own) && own.Path == temp.Name() {
			return unwritable(path, own)
		}
		return err
	}
	if err = errors.Join(temp.Sync(), temp.Close()); err == nil {
		err = os.Rename(temp.Name(), target)
	}
	return unwritable(path, err)
}

// CheckWritable lets a path that cannot be written fail before a long run, and not after it.
func CheckWritable(path string) error {
	temp, _, err := begin(path)
	if err == nil {
		err = errors.Join(temp.Close(), os.Remove(temp.Name()))
	}
	return unwritable(path, err)
}

// begin makes the file that is to be renamed to target, which is the path or what that links to.
func begin(path string) (temp *os.File, target string, err error) {
	info, err := os.Stat(path)
	switch {
	case path == "" || os.IsPathSeparator(path[len(path)-1]) || err == nil && !info.Mode().IsRegular():
		return nil, "", errors.New("it is not the name of a plain file") // a rename would replace a device
	case err == nil:
		target, err = filepath.EvalSymlinks(path)
	case errors.Is(err, fs.ErrNotExist):
		target, err = path, os.MkdirAll(filepath.Dir(path), 0o777)
	}
	if err == nil {
		temp, err = os.CreateTemp(filepath.Dir(target), ".mockmail-*")
	}
	return temp, target, err
}

func unwritable(path string, err error) error {
	if err == nil {
		return nil
	}
	if own := new(fs.PathError); errors.As(err, &own) {
		err = own.Err // the temporary file's name would only puzzle
	}
	return fmt.Errorf("cannot write the snapshot %q: %w", path, err)
}
