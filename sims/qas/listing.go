package qas

import (
	"io"
	"io/fs"
	"slices"
	"strings"
	"time"

	"github.com/mockmail/mockmail/internal/engine/sandbox"
)

// listing is a directory's entries, or the one entry of a stat.
type listing []fs.FileInfo

// ListAt implements sftp.ListerAt.
func (l listing) ListAt(into []fs.FileInfo, offset int64) (int, error) {
	n := copy(into, l[min(offset, int64(len(l))):])
	if n < len(into) {
		return n, io.EOF
	}
	return n, nil
}

type fileInfo struct {
	name    string
	size    int64
	mode    fs.FileMode
	changed time.Time
}

func (i fileInfo) Name() string       { return i.name }
func (i fileInfo) Size() int64        { return i.size }
func (i fileInfo) Mode() fs.FileMode  { return i.mode }
func (i fileInfo) ModTime() time.Time { return i.changed }
func (i fileInfo) IsDir() bool        { return i.mode.IsDir() }
func (i fileInfo) Sys() any           { return nil }

func describe(f *file) fileInfo { return fileInfo{f.name, f.size, 0o644, f.changed} }

// describeFolder is the folder itself, or what is in it.
func (op operation) describeFolder(tx *sandbox.Tx, contents bool) (list listing) {
	folder := func(name string) fileInfo { return fileInfo{name, 0, fs.ModeDir | 0o755, tx.Began} }
	switch {
	case !contents:
		return listing{folder(op.key.name)}
	case op.entry.Target == "/":
		return listing{folder(incoming), folder(outgoing)}
	}
	for _, f := range stateOf(tx).visible() {
		if f.account == op.key.account && f.folder() == op.key.name {
			list = append(list, describe(f))
		}
	}
	slices.SortFunc(list, func(a, b fs.FileInfo) int { return strings.Compare(a.Name(), b.Name()) })
	return list
}
