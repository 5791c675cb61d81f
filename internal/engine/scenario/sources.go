package scenario

import (
	"cmp"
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
	waiting      *Layer      // it was read well, but does not fit the other layers
	loaded, seen os.FileInfo // nil while the file is missing
}

// OpenAll opens each source in order, and lays the text, if any, over them.
func (l *Loader) OpenAll(sources []string, text string) (*Sources, error) {
	s := &Sources{loader: l}
	for i, source := range sources {
		if info, err := os.Stat(source); err == nil && info.Mode().IsRegular() {
			s.files = append(s.files, &watched{path: source, layer: i, loaded: info, seen: info})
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

// Refresh reads the files that have changed, lists them, and has apply put them
// in force. A file counts only once it has stayed the same from one call to the
// next, so that an editor is not caught half-way through saving it.
func (s *Sources) Refresh(apply func([]*Layer) error) (changed []string, err error) {
	var read []*watched
	for _, f := range s.files {
		now, _ := os.Stat(f.path)
		settled := sameVersion(now, f.seen)
		f.seen = now
		if !settled || sameVersion(now, f.loaded) {
			continue
		}
		f.loaded, f.waiting, changed = now, nil, append(changed, f.path)
		if layer, bad := s.loader.load(f.path, readFile); bad != nil {
			err = errors.Join(err, bad)
		} else {
			f.waiting, read = layer, append(read, f)
		}
	}
	// Two files may fit only together; and failing that, one bad file must not keep out another.
	if read != nil && s.try(s.files, apply) != nil {
		for _, f := range read {
			err = errors.Join(err, s.try([]*watched{f}, apply))
		}
	}
	return changed, err
}

func (s *Sources) try(files []*watched, apply func([]*Layer) error) error {
	layers := s.Layers()
	for _, f := range files {
		layers[f.layer] = cmp.Or(f.waiting, layers[f.layer])
	}
	if err := apply(layers); err != nil {
		return err
	}
	s.layers = layers
	for _, f := range files {
		f.waiting = nil
	}
	return nil
}

func sameVersion(a, b os.FileInfo) bool {
	if a == nil || b == nil {
		return a == b
	}
	return os.SameFile(a, b) && a.Size() == b.Size() && a.ModTime().Equal(b.ModTime())
}
