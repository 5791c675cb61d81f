package persist

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"github.com/mockmail/mockmail/internal/base/statedir"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
)

// The names in the folder are a stored format.
const (
	lockName   = "mockmail.lock"
	clocksName = "mockmail.clocks"
	fileEnding = ".zip"
	tempEnding = ".mockmail-tmp"
	idDigits   = 12
)

var errInUse = errors.New("another mockmail is using it; stop that one, or give each server a folder of its own")

// folder is one that this process has locked. It is held open, so that if it is deleted and another
// server makes a new one at its path, this one cannot write there.
type folder struct {
	location string
	root     *os.Root // nil until claim, if the folder was missing
	lock     *os.File // likewise, if the lock file was missing

	madeLock     bool   // by claim
	unmakeFolder func() // set by claim, if the folder was missing
}

// idOf is the sandbox whose file has that name.
func idOf(name string) (id string, ok bool) {
	id, ok = strings.CutSuffix(name, fileEnding)
	return id, ok && (id == sandbox.DefaultID || len(id) == idDigits && strings.Trim(id, "0123456789abcdef") == "")
}

// isForeign spares what systems and tools put into any folder.
func isForeign(name string) bool {
	_, isSandbox := idOf(name)
	return !isSandbox && name != clocksName && !strings.HasSuffix(name, tempEnding) &&
		name != "lost+found" && !strings.HasPrefix(name, ".")
}

// openFolder changes nothing. It locks a folder that a server has used before, and leaves any other to claim.
func openFolder(path string) (*folder, error) {
	f := &folder{location: path}
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return f, nil
	case err == nil && !info.IsDir():
		return nil, errors.New("it is a file; name a folder, which is made if it is missing")
	}
	if f.root, err = os.OpenRoot(path); err != nil {
		return nil, unusable(err)
	}
	if err := f.lockIfUsed(); err != nil {
		f.close()
		return nil, err
	}
	return f, nil
}

func unusable(cause error) error {
	return fmt.Errorf("%w; name a folder that this user can read and write", cause)
}

func (f *folder) lockIfUsed() error {
	names, err := f.names()
	if err != nil {
		return unusable(err)
	}
	if slices.Contains(names, lockName) {
		return f.takeLock(0)
	}
	if i := slices.IndexFunc(names, isForeign); i >= 0 {
		return fmt.Errorf("it holds files that are not mockmail's, such as %q; name an empty or a new folder, "+
			"such as %s", names[i], f.path("sandboxes"))
	}
	return nil
}

// takeLock opens the lock file with the further flags, and locks it.
func (f *folder) takeLock(flags int) (err error) {
	if f.lock, err = f.root.OpenFile(lockName, os.O_RDWR|flags, 0o600); errors.Is(err, fs.ErrExist) {
		return errInUse // another server has started since the folder was read
	} else if err != nil {
		return unusable(err)
	}
	if err = lock(f.lock); errors.Is(err, errInUse) {
		return err
	}
	f.madeLock = flags&os.O_CREATE != 0
	if err != nil {
		return fmt.Errorf("it cannot be locked: %w; name a folder on a disk that has locks", err)
	}
	// Another server's unclaim may have removed the file between the opening and the locking.
	locked, _ := f.lock.Stat()
	if named, err := f.root.Stat(lockName); err != nil || !os.SameFile(locked, named) {
		return errInUse
	}
	return nil
}

// claim makes the folder and its lock file if they are missing, and checks that it can be written.
func (f *folder) claim() (err error) {
	if f.root == nil {
		if f.unmakeFolder, err = statedir.MakeFolder(f.location); err == nil {
			f.root, err = os.OpenRoot(f.location)
		}
		if err != nil {
			return unusable(err)
		}
	}
	if f.lock == nil {
		return f.takeLock(os.O_CREATE | os.O_EXCL)
	}
	// A full disk is no reason not to start, but a folder that can never be written is.
	err = f.root.WriteFile(lockName+tempEnding, nil, 0o600)
	if errors.Is(err, fs.ErrPermission) || errors.Is(err, syscall.EROFS) {
		return unusable(err)
	}
	f.discard(lockName)
	return nil
}

// unclaim is close for a start that has been refused. It removes what claim has made.
func (f *folder) unclaim() {
	if f.madeLock {
		_ = f.root.Remove(lockName) // one that stays does no harm
	}
	f.close()
	if f.unmakeFolder != nil {
		f.unmakeFolder()
	}
}

func (f *folder) names() (names []string, err error) {
	entries, err := fs.ReadDir(f.root.FS(), ".")
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return names, err
}

// path is where a file is, for messages.
func (f *folder) path(name string) string { return filepath.Join(f.location, name) }

// clearTemps removes the saves that a kill has cut short. One that stays does no harm.
func (f *folder) clearTemps() {
	names, _ := f.names()
	for _, name := range names {
		if strings.HasSuffix(name, tempEnding) {
			_ = f.root.Remove(name)
		}
	}
}

// draft has write fill the temporary file of a name. On an error, it leaves none.
func (f *folder) draft(name string, write func(*os.File) error) error {
	temp, err := f.root.OpenFile(name+tempEnding, os.O_RDWR|os.O_CREATE|os.O_TRUNC, 0o600)
	if err != nil {
		return err
	}
	if err = cmp.Or(write(temp), temp.Close()); err != nil {
		f.discard(name)
	}
	return err
}

// publish puts a draft in the place of its file, in one step.
func (f *folder) publish(name string) error {
	err := f.root.Rename(name+tempEnding, name)
	if err != nil {
		f.discard(name)
	}
	return err
}

func (f *folder) discard(name string) { _ = f.root.Remove(name + tempEnding) } // or else the next start does

func (f *folder) append(name string, text []byte) error {
	file, err := f.root.OpenFile(name, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return err
	}
	_, err = file.Write(text)
	return cmp.Or(err, file.Close())
}

func (f *folder) close() {
	if f.lock != nil {
		_ = f.lock.Close() // it is empty
	}
	if f.root != nil {
		_ = f.root.Close()
	}
}
