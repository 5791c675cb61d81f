package qas

import (
	"errors"
	"io"
	"os"
	"path"
	"slices"
	"strings"

	"github.com/pkg/sftp"

	"github.com/mockmail/mockmail/internal/engine/fault"
	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/sims/qas/internal/spool"
)

const (
	maxOpenFiles = 64 // per connection
	maxNameBytes = 255
)

var errTooMany = errors.New("too many open files")

func newEntry(verb, target string) *journal.Request {
	return &journal.Request{
		Protocol: "sftp", Vendor: name, Operation: verb, Method: strings.ToUpper(verb), Target: target,
	}
}

func outcomeOf(err error) string {
	if err != nil {
		return err.Error()
	}
	return "ok"
}

// operation is one SFTP request. Its path is clean and absolute, and no more than a key into the account's files.
type operation struct {
	world   *sandbox.World
	account *account
	entry   *journal.Request
	folder  string // the directory of the path, without its slash
	key     fileKey
}

// do runs an operation, and journals it unless it is an upload that has begun or a mere look.
func (c *client) do(verb, target string, work func(operation) error) error {
	w, entry := c.box.World(), newEntry(verb, target)
	entry.Account = c.user
	return w.Shield(func() error {
		var err error = sftp.ErrSSHFxPermissionDenied
		// A new scenario may have taken the account away.
		if a := configOf(w).byUser(c.user); a != nil && !revoked(w, entry) {
			err = work(operation{
				w, a, entry, strings.TrimPrefix(path.Dir(target), "/"), fileKey{c.user, path.Base(target)},
			})
		}
		if verb != "stat" && verb != "setstat" && (verb != "put" || err != nil) {
			entry.Outcome = outcomeOf(err)
			w.Do(func(tx *sandbox.Tx) { tx.Record(entry) })
		}
		return err
	})
}

func (op operation) deny(rule journal.Rule, why string) error {
	op.entry.Findings = append(op.entry.Findings,
		rule.Found("%s %s was denied: %s", op.entry.Operation, op.entry.Target, why))
	return sftp.ErrSSHFxPermissionDenied
}

func (op operation) isFolder() bool {
	return slices.Contains([]string{"/", "/" + incoming, "/" + outgoing}, op.entry.Target)
}

// withFile runs use under the lock, if the path is a file.
func (op operation) withFile(use func(*sandbox.Tx, *file) error) (err error) {
	op.world.Do(func(tx *sandbox.Tx) {
		if f := stateOf(tx).get(op.key); f == nil || f.folder() != op.folder {
			err = os.ErrNotExist
		} else {
			err = use(tx, f)
		}
	})
	return err
}

func (op operation) exists() error { return op.withFile(func(*sandbox.Tx, *file) error { return nil }) }

func removeFile(tx *sandbox.Tx, f *file) error {
	stateOf(tx).remove(tx, f.fileKey)
	return nil
}

func isFileName(name string) bool {
	return len(name) <= maxNameBytes && name != "." && name != ".." && !strings.ContainsAny(name, "/\x00")
}

// Filewrite implements sftp.FileWriter.
func (c *client) Filewrite(r *sftp.Request) (w io.WriterAt, err error) {
	err = c.do("put", r.Filepath, func(op operation) error {
		switch {
		case op.folder != incoming:
			return op.deny(notAllowed, "files go into incoming only")
		case !isFileName(op.key.name):
			return op.deny(notAllowed, "a file's name has at most 255 bytes")
		case r.Pflags().Excl && op.exists() == nil:
			return os.ErrExist
		case r.Pflags().Append && op.exists() == nil:
			return op.deny(notAllowed, "a file that is there cannot be appended to or resumed")
		case c.open.Load() >= maxOpenFiles:
			return errTooMany
		}
		u, err := c.beginUpload(op.world, op.account, op.key.name, op.entry)
		if err == nil {
			op.world.Read(func(tx *sandbox.Tx) {
				u.limit = transferLimit{hit(tx, op.entry, fault.Cut, fault.DiskFull), c}
			})
			c.open.Add(1)
			w = openUpload{u, c, r.Pflags().Append}
		}
		return err
	})
	return w, err
}

type openUpload struct {
	*upload
	by      *client
	appends bool // every write goes to the end, whatever its offset
}

func (u openUpload) WriteAt(p []byte, offset int64) (n int, err error) {
	if u.appends {
		offset = u.end()
	}
	err = u.world.Shield(func() error {
		n, err = u.upload.WriteAt(p, offset)
		return err
	})
	return n, err
}

func (u openUpload) Close() error {
	u.by.open.Add(-1)
	return u.world.Shield(u.upload.Close)
}

// Fileread implements sftp.FileReader.
func (c *client) Fileread(r *sftp.Request) (reader io.ReaderAt, err error) {
	err = c.do("get", r.Filepath, func(op operation) error {
		if c.open.Load() >= maxOpenFiles {
			return errTooMany
		}
		return op.withFile(func(tx *sandbox.Tx, f *file) error {
			content, err := f.content.Open()
			if err == nil {
				c.open.Add(1)
				op.entry.Reply.Size = int(f.size)
				reader = download{content, transferLimit{hit(tx, op.entry, fault.Cut), c}, c}
			}
			return err
		})
	})
	return reader, err
}

type download struct {
	content spool.Reader
	limit   transferLimit
	by      *client
}

func (d download) ReadAt(p []byte, offset int64) (int, error) {
	n, err := d.content.ReadAt(p, offset)
	if n > 0 {
		if cut := d.limit.check(offset + int64(n)); cut != nil {
			return 0, cut
		}
	}
	return n, err
}

func (d download) Close() error {
	d.by.open.Add(-1)
	return d.content.Close()
}

// Filecmd implements sftp.FileCmder.
func (c *client) Filecmd(r *sftp.Request) error {
	verb := strings.ToLower(strings.TrimPrefix(r.Method, "Posix"))
	return c.do(verb, r.Filepath, func(op operation) error {
		switch {
		case verb == "rename":
			return op.deny(renamed,
				"nothing can be renamed or moved, so it stays where it is instead of becoming "+r.Target)
		case verb == "setstat" && !op.isFolder(): // clients set times after a put, which changes nothing here
			return op.exists()
		case verb == "remove" && !op.isFolder():
			return op.withFile(removeFile)
		}
		return op.deny(notAllowed, "the folders are fixed, and there are no links")
	})
}

// Filelist implements sftp.FileLister.
func (c *client) Filelist(r *sftp.Request) (sftp.ListerAt, error) {
	var list listing
	err := c.do(strings.ToLower(r.Method), r.Filepath, func(op operation) error {
		switch {
		case r.Method == "Readlink":
			return errors.New("not a link")
		case op.isFolder():
			op.world.Read(func(tx *sandbox.Tx) { list = op.describeFolder(tx, r.Method == "List") })
			return nil
		case r.Method == "List":
			return os.ErrNotExist
		}
		return op.withFile(func(_ *sandbox.Tx, f *file) error {
			list = listing{describe(f)}
			return nil
		})
	})
	return list, err
}
