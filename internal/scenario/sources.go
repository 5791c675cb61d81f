package scenario

import (
	"errors"
	"os"
)

// inlineName is what errors call a scenario that was given as text.
const inlineName = "scenario-text"

// Sources is the layers that a server was started with, and the files behind them.
// It is not safe for concurrent use.
type Sources struct {
	loader *Loader
	layers []*Layer
	files  []*watched
}

type watched struct {
	path         string
	layer        int
	loaded, seen os.FileInfo // nil while the file is missing
}

// OpenAll opens each source in order, and lays the text, if any, over them.
func (l *Loader) OpenAll(sources []string, text string) (*Sources, error) {
	s := &Sources{loader: l}
	for i, source := range sources {
		if info, err := os.Stat(source); err == nil && info.Mode().IsRegular() {
			s.files = append(s.files, &watched{source, i, info, info})
		}
		layer, err := l.Open(source)
		if err != nil {
			return nil, err
		}
		s.layers = append(s.layers, layer)
	}
	if text == "" {
		return s, nil
	}
	layer, err := l.Parse(inlineName, []byte(text))
	s.layers = append(s.layers, layer)
	return s, err
}

// Layers is the latest good version of each source.
func (s *Sources) Layers() []*Layer { return append([]*Layer(nil), s.layers...) }

// HasFiles reports whether Refresh could ever find a change.
func (s *Sources) HasFiles() bool { return s.files != nil }

// Refresh reads the files that have changed, and lists them. A file counts only
// once it has stayed the same from one call to the next, so that an editor is
// not caught half-way through saving it.
func (s *Sources) Refresh() (changed []string, err error) {
	for _, f := range s.files {
		now, _ := os.Stat(f.path)
		settled := sameVersion(now, f.seen)
		if f.seen = now; !settled || sameVersion(now, f.loaded) {
			continue
		}
		f.loaded, changed = now, append(changed, f.path)
		layer, bad := s.loader.load(f.path, readFile)
		if err = errors.Join(err, bad); bad == nil {
			s.layers[f.layer] = layer
		}
	}
	return changed, err
}

func sameVersion(a, b os.FileInfo) bool {
	if a == nil || b == nil {
		return a == b
	}
	return os.SameFile(a, b) && a.Size() == b.Size() && a.ModTime().Equal(b.ModTime())
}
