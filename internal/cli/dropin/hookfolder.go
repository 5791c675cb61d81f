package dropin

import (
	"bytes"
	"crypto/sha256"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/mockmail/mockmail/internal/base/statedir"
)

//go:embed hooks/*.*
var hooks embed.FS

// systemPlace keeps root's hooks where the state folder is closed to the users that root's programs can become.
const systemPlace = "/var/cache/mockmail"

// HookPlaces are the usual ones for Setup, given the state folder, whose path may be empty.
func HookPlaces(state string) (places []string) {
	if state != "" {
		places = []string{state}
	}
	places = append(places, os.TempDir())
	if os.Geteuid() != 0 {
		return places
	}
	if state == "" || !openToAll(state) {
		_ = makeFolder(systemPlace) // if this fails, the place is passed over
		places = append([]string{systemPlace}, places...)
	}
	return preferring(places, openToAll)
}

// preferring moves the good places to the front.
func preferring(places []string, good func(string) bool) []string {
	return slices.Concat(slices.DeleteFunc(slices.Clone(places), func(place string) bool { return !good(place) }),
		slices.DeleteFunc(slices.Clone(places), good))
}

// openToAll reports whether every user can pass through a folder and those above it.
func openToAll(dir string) bool {
	dir, err := realPath(dir)
	for ; err == nil; dir = filepath.Dir(dir) {
		if info, err := os.Stat(dir); err != nil || info.Mode()&0o001 == 0 {
			return false
		}
		if dir == filepath.Dir(dir) {
			return true
		}
	}
	return false
}

// realPath is the path under which Node knows a file, and so the one that its permission model needs.
func realPath(path string) (string, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return "", err
	}
	return filepath.EvalSymlinks(path)
}

// installHooks writes the hooks into the first place that takes them, or else into the last resort. The folder is
// never removed: Node, Ruby and Perl do not start if their options name a missing file, and a process manager
// starts them with those options long after the run. It is named for its content, so that runs share it.
//
// The last resort has the client's folder, so it is trusted, whatever its owner and modes. It may be a volume
// whose file system sets those itself, and of which another container sees only the path that the user has named.
func (b *builder) installHooks(lastResort string) error {
	for _, place := range preferring(b.HookPlaces, func(place string) bool { return !hasSpace(place) }) {
		if place, err := safePlace(place); err == nil && b.installHooksIn(place, makeOwnFolder) == nil {
			return nil
		}
	}
	if err := os.MkdirAll(lastResort, 0o700); err != nil {
		return err
	}
	return b.installHooksIn(lastResort, makeFolder)
}

// safePlace is the real path of a folder in which no other user can replace the hooks.
func safePlace(place string) (string, error) {
	if info, err := os.Stat(place); err != nil {
		return "", err
	} else if !onlyOwnersCanReplace(info) {
		return "", fmt.Errorf("others can write to %s", place)
	}
	return realPath(place)
}

func (b *builder) installHooksIn(place string, mkdir func(path string) error) error {
	sum := sha256.Sum256(fmt.Appendf(nil, "%d %s", os.Geteuid(), b.hookFiles(place)))
	b.hookDir = filepath.Join(place, fmt.Sprintf("mockmail-hooks-%.8x", sum))
	if !fitsSearchPath(b.hookDir) {
		return fmt.Errorf("the folder %q cannot stand in a search path", place)
	}
	// Python would make its cache with the umask, which may let others write code there.
	for _, folder := range []string{"", "__pycache__"} {
		if err := mkdir(filepath.Join(b.hookDir, folder)); err != nil {
			return err
		}
	}
	for name, content := range b.hookFiles(b.hookDir) {
		path := filepath.Join(b.hookDir, name)
		if err := mkdir(filepath.Dir(path)); err != nil {
			return err
		}
		if err := installFile(path, content); err != nil {
			return err
		}
	}
	return nil
}

// hookFiles is the content of the hooks' folder, by name. It has no secret, and nothing that differs from run to run.
func (s Setup) hookFiles(dir string) map[string][]byte {
	files := s.wrappers(dir)
	sources, _ := hooks.ReadDir("hooks") // they are part of the binary
	for _, source := range sources {
		files[source.Name()], _ = hooks.ReadFile("hooks/" + source.Name())
	}
	files["hook.ini"] = phpHookSettings(dir)
	files[steeringFile] = s.steeringWithoutServer(dir)
	return files
}

// makeFolder makes a folder that everybody can read, whatever the umask. It leaves an existing one as it is.
func makeFolder(path string) error {
	err := os.Mkdir(path, 0o755)
	if err == nil {
		_ = os.Chmod(path, 0o755) // some file systems have no modes
	} else if errors.Is(err, fs.ErrExist) {
		return nil
	}
	return err
}

// makeOwnFolder is makeFolder that refuses a folder which somebody else could have filled.
func makeOwnFolder(path string) error {
	if err := makeFolder(path); err != nil {
		return err
	}
	info, err := os.Lstat(path)
	if err != nil {
		return err
	} else if !info.IsDir() || !onlyWeCanWrite(info) {
		return fmt.Errorf("%s is another user's, or others can write to it", path)
	}
	return setMode(path, 0o755)
}

// installFile leaves a file alone that is as it should be, since other runs use it.
func installFile(path string, content []byte) error {
	if existing, err := os.ReadFile(path); err != nil || !bytes.Equal(existing, content) {
		write := statedir.WriteFile
		if strings.HasPrefix(string(content), "#!") {
			write = statedir.WriteExecutable
		}
		return write(path, content)
	}
	return nil
}

func setMode(path string, mode fs.FileMode) error {
	if info, err := os.Stat(path); err == nil && info.Mode().Perm() == mode {
		return nil // the disk may be read-only
	}
	return os.Chmod(path, mode)
}
