package snapshot

import (
	"io"
	"iter"
	"slices"
)

// Folder is a sandbox's state on its way into a file. It is filled under the sandbox's lock and written after
// that, so whatever is put into it must be a copy, or something that never changes.
type Folder struct {
	ID, Label string

	prefix string
	*parts
}

type parts struct {
	list    []part
	closers []io.Closer
	err     error
}

type part struct {
	name  string
	write func(io.Writer) error
}

// NewFolder returns an empty one. It must be added to a Writer, or closed.
func NewFolder(id, label string) *Folder { return &Folder{ID: id, Label: label, parts: new(parts)} }

// Sub is the folder of that name in f.
func (f *Folder) Sub(name string) *Folder {
	return &Folder{prefix: f.prefix + name + "/", parts: f.parts}
}

// Fail makes writing f end with an error.
func (f *Folder) Fail(err error) {
	if f.err == nil {
		f.err = err
	}
}

// Err is what Fail was given.
func (f *Folder) Err() error { return f.err }

// Close lets go of the files that were put into f.
func (f *Folder) Close() {
	closeAll(f.closers)
	f.closers = nil
}

// PutFile adds bytes as they are. If content is an io.Closer, f closes it. The name is never a user's.
func (f *Folder) PutFile(name string, content io.Reader) {
	if c, ok := content.(io.Closer); ok {
		f.closers = append(f.closers, c)
	}
	f.list = append(f.list, part{f.prefix + name, func(w io.Writer) error {
		_, err := io.Copy(w, content)
		return err
	}})
}

// Put adds a part that is one value. Nothing in it may be a list or map without a bound: use PutAll for those.
func Put[T any](f *Folder, name string, value T) { PutAll(f, name, slices.Values([]T{value})) }

// PutAll adds a part that is many. The sequence runs when the part is written, without the lock.
func PutAll[T any](f *Folder, name string, values iter.Seq[T]) {
	f.list = append(f.list, part{f.prefix + name + partEnding, func(w io.Writer) error {
		encoder := encoding().NewEncoder(w)
		var each T // one allocation for them all
		for each = range values {
			if err := encoder.Encode(&each); err != nil {
				return err
			}
		}
		return nil
	}})
}

// PutEach is PutAll for items that never change. Save runs when the part is written, without the lock.
func PutEach[T, S any](f *Folder, name string, items []T, save func(T) S) {
	PutAll(f, name, func(yield func(S) bool) {
		for _, item := range items {
			if !yield(save(item)) {
				return
			}
		}
	})
}

// PutMap is PutAll for a map. Save runs at once.
func PutMap[K comparable, V, S any](f *Folder, name string, m map[K]V, save func(K, V) S) {
	list := make([]S, 0, len(m))
	for key, value := range m {
		list = append(list, save(key, value))
	}
	PutAll(f, name, slices.Values(list))
}
