package snapshot

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"path"
	"path/filepath"
	"strings"
)

// file is a file in a zip, or one on the disk.
type file struct {
	size int64 // unpacked; no more than this is ever read

	zipped *zip.File
	zip    io.ReaderAt // the one that has it
	onDisk string

	twice bool // the zip has another file of its name
}

// zipEncrypted is a bit of a zip entry's flags.
const zipEncrypted = 1

func (f *file) open() (io.ReadCloser, error) {
	if f.zipped == nil {
		content, err := os.Open(f.onDisk)
		return struct {
			io.Reader
			io.Closer
		}{io.LimitReader(content, f.size), content}, err
	}
	if f.zipped.Flags&zipEncrypted != 0 {
		return nil, notSnapshot("the zip has a password; unpack it, and name the folder or zip that again without one")
	}
	content, err := f.zipped.Open() // archive/zip holds the file to the size that it declares
	if errors.Is(err, zip.ErrAlgorithm) {
		return nil, notSnapshot(fmt.Sprintf("the zip uses compression method %d, and only Deflate can be read; "+
			"unpack it, and name the folder or zip that again", f.zipped.Method))
	}
	return content, err
}

// head is the start of the file, from which its kind can be told.
func (f *file) head() ([]byte, error) {
	content, err := f.open()
	if err != nil {
		return nil, err
	}
	defer content.Close()
	return io.ReadAll(io.LimitReader(content, headBytes))
}

// files are those of a zip or a folder, at any depth. A name has forward slashes, and is never used as a path.
type files map[string]*file

// About how much memory a list of files takes.
const (
	directoryFactor = 8   // times the size of a zip's directory
	diskEntryBytes  = 400 // for each file on the disk
)

// listZip tells reserve of the memory that it takes, and stops if that fails.
func listZip(from io.ReaderAt, size int64, reserve func(bytes int64) error) (files, error) {
	head := make([]byte, min(size, headBytes))
	if _, err := io.ReadFull(io.NewSectionReader(from, 0, size), head); err != nil {
		return nil, err
	}
	if isTar(head) { // archive/zip would find the last zip in it, and pass over any other
		return nil, whyNoZip(head)
	}
	directory := &meteredReader{ReaderAt: from, reserve: reserve}
	z, err := zip.NewReader(directory, size)
	if directory.refusal != nil {
		return nil, directory.refusal
	} else if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, whyNoZip(head)
	}
	directory.reserve = nil
	all := make(files, len(z.File))
	for _, f := range z.File {
		name := strings.ReplaceAll(f.Name, `\`, "/") // as some of Windows's tools write them
		if !strings.HasSuffix(name, "/") && !isMacMetadata(name) {
			name = path.Clean(name)
			all[name] = &file{
				size: int64(min(f.UncompressedSize64, math.MaxInt64)), zipped: f, zip: from, twice: all[name] != nil,
			}
		}
	}
	return all, nil
}

// meteredReader reserves memory for what is read, while it has a function for that.
type meteredReader struct {
	io.ReaderAt
	reserve func(bytes int64) error
	refusal error
}

func (m *meteredReader) ReadAt(p []byte, offset int64) (int, error) {
	if m.reserve != nil {
		if m.refusal = m.reserve(directoryFactor * int64(len(p))); m.refusal != nil {
			return 0, m.refusal
		}
	}
	return m.ReaderAt.ReadAt(p, offset)
}

func isMacMetadata(name string) bool {
	base := path.Base(name)
	return base == ".DS_Store" || strings.HasPrefix(base, "._")
}

// mostOnDisk stops the search of a folder that has been named by mistake, such as the root.
const mostOnDisk = 500_000

// listFolder follows no link inside the folder, which may be somebody else's and could lead to any of the user's files.
func listFolder(folder string, reserve func(bytes int64) error) (files, error) {
	top, err := filepath.EvalSymlinks(folder)
	if err != nil {
		return nil, err
	}
	all := files{}
	return all, filepath.WalkDir(top, func(at string, entry fs.DirEntry, err error) error {
		switch {
		case at == top:
			return err
		case err != nil, entry.IsDir() && (entry.Name() == "node_modules" || entry.Name() == ".git"):
			return fs.SkipDir
		case !entry.Type().IsRegular() || isMacMetadata(entry.Name()):
			return nil
		case len(all) == mostOnDisk:
			return fmt.Errorf("the folder has over %d files; name the snapshot itself", mostOnDisk)
		}
		if info, err := entry.Info(); err == nil { // or else it has just been deleted
			name, _ := filepath.Rel(top, at)
			all[filepath.ToSlash(name)] = &file{size: info.Size(), onDisk: at}
		}
		return reserve(diskEntryBytes)
	})
}

// under has the files of a folder, by their names in it. The top folder is ".".
func (all files) under(folder string) files {
	if folder == "." {
		return all
	}
	inside := files{}
	for name, f := range all {
		if rest, ok := strings.CutPrefix(name, folder+"/"); ok {
			inside[rest] = f
		}
	}
	return inside
}

// leavesFolder reports that a tool which unpacks the name could write outside the folder that it is given.
func leavesFolder(name string) bool {
	first, _, _ := strings.Cut(name, "/")
	return first == "" || first == ".." || len(first) > 1 && first[1] == ':'
}
