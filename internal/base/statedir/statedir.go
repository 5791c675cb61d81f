// Package statedir keeps the keys that must stay the same from run to run.
// Each is a PEM file that is written once and never changed.
//
// It also makes scratch folders, for which the state folder stands in when the temporary one cannot be written,
// and files that last as long as their process.
package statedir

import (
	"crypto"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
)

// Dir is a state folder. It is safe for use by many goroutines and many processes.
type Dir struct {
	path     string
	warnings io.Writer
	warned   sync.Once

	mu     sync.Mutex
	loaded map[string]func() ([]byte, error)
}

// Open returns the folder at path, and does not touch it yet. With an empty path, the keys last only as long as the
// Dir. So does a key that cannot be read or stored, and the first such trouble is written to warnings.
func Open(path string, warnings io.Writer) *Dir {
	return &Dir{path: path, warnings: warnings, loaded: map[string]func() ([]byte, error){}}
}

// Create makes the folder if it is missing, as MakeFolder does.
func (d *Dir) Create() (undo func()) {
	if d.path == "" {
		return func() {}
	}
	undo, err := MakeFolder(d.path)
	if err != nil {
		d.warn(err)
	}
	return undo
}

// MakeFolder makes a folder and its parents for this user alone. Undo, which is never nil, removes those that were
// missing, unless somebody has put a file there.
func MakeFolder(path string) (undo func(), err error) {
	var missing []string
	for p := filepath.Clean(path); p != filepath.Dir(p); p = filepath.Dir(p) {
		if _, err := os.Lstat(p); err == nil {
			break
		}
		missing = append(missing, p)
	}
	return func() {
		for _, p := range missing {
			_ = os.Remove(p)
		}
	}, os.MkdirAll(path, 0o700)
}

// Has reports that the folder has a file of that name.
func (d *Dir) Has(name string) bool {
	if d.path == "" {
		return false
	}
	_, err := os.Stat(d.Path(name))
	return err == nil
}

func (d *Dir) warn(cause error) {
	d.warned.Do(func() {
		fmt.Fprintf(d.warnings, "mockmail: warning: cannot use the state folder (--state-dir), "+
			"so the keys that cannot be read from it are made for this run only: %v\n", cause)
	})
}

// Root is the folder's path, or empty if there is none.
func (d *Dir) Root() string { return d.path }

// Path is where a file of the folder is, for messages.
func (d *Dir) Path(name string) string { return filepath.Join(d.path, name) }

// File returns a file's content, which create makes if the file is not there yet.
// Only its owner can read the file.
func (d *Dir) File(name string, create func() ([]byte, error)) ([]byte, error) {
	d.mu.Lock()
	load := d.loaded[name]
	if load == nil {
		load = sync.OnceValues(func() ([]byte, error) { return d.load(name, create) })
		d.loaded[name] = load
	}
	d.mu.Unlock()
	return load()
}

func (d *Dir) load(name string, create func() ([]byte, error)) ([]byte, error) {
	if d.path == "" {
		return create()
	}
	stored, trouble := os.ReadFile(d.Path(name))
	if trouble == nil {
		return stored, nil
	}
	made, err := create()
	if err != nil {
		return nil, err
	}
	if errors.Is(trouble, fs.ErrNotExist) { // a file that cannot be read is somebody's key all the same
		stored, trouble = d.store(name, made)
	}
	if trouble == nil {
		return stored, nil
	}
	d.warn(trouble)
	return made, nil
}

// store writes a file unless it is there by now, and returns what it then has.
func (d *Dir) store(name string, content []byte) ([]byte, error) {
	_ = os.MkdirAll(d.path, 0o700) // a system may sweep its caches; if this fails, so does the write
	// Unlike a rename, a link fails if the name is taken. So of two servers
	// that start at once, one wins and both read the winner's file.
	err := publish(d.Path(name), content, 0o600, func(temp, path string) error {
		if err := os.Link(temp, path); err == nil || errors.Is(err, fs.ErrExist) {
			return nil
		}
		return os.Rename(temp, path) // a file system without links
	})
	if err != nil {
		return nil, err
	}
	return os.ReadFile(d.Path(name))
}

// WriteFile replaces a file so that no reader ever sees part of it.
func WriteFile(path string, content []byte) error { return publish(path, content, 0o644, os.Rename) }

// WriteExecutable is WriteFile for a file that everybody may run.
func WriteExecutable(path string, content []byte) error {
	return publish(path, content, 0o755, os.Rename)
}

func publish(path string, content []byte, mode fs.FileMode, move func(temp, path string) error) error {
	temp, err := os.CreateTemp(filepath.Dir(path), ".mockmail-*")
	if err != nil {
		return err
	}
	defer os.Remove(temp.Name())
	_, err = temp.Write(content)
	if err = errors.Join(err, temp.Close(), os.Chmod(temp.Name(), mode)); err != nil {
		return err
	}
	return move(temp.Name(), path)
}

// Key returns the private key in a file, which generate makes if the file is not there yet.
func (d *Dir) Key(name string, generate func() (crypto.Signer, error)) (crypto.Signer, error) {
	content, err := d.File(name, func() ([]byte, error) {
		key, err := generate()
		if err != nil {
			return nil, err
		}
		return EncodeKey(key)
	})
	if err != nil {
		return nil, err
	}
	if block, _ := pem.Decode(content); block != nil {
		key, _ := x509.ParsePKCS8PrivateKey(block.Bytes)
		if signer, ok := key.(crypto.Signer); ok {
			return signer, nil
		}
	}
	return nil, fmt.Errorf("%s holds no PKCS #8 private key; delete it to have a new one made", d.Path(name))
}

// EncodeKey writes a private key as PKCS #8 in PEM.
func EncodeKey(key crypto.Signer) ([]byte, error) {
	der, err := x509.MarshalPKCS8PrivateKey(key)
	if err != nil {
		return nil, err
	}
	return pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: der}), nil
}
