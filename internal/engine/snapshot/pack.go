package snapshot

import (
	"archive/zip"
	"fmt"
	"io"
	"maps"
	"slices"
)

// Pack writes the snapshot as a zip of its own, with nothing that was found around it.
func (r *Reader) Pack(to io.Writer) error {
	w := zip.NewWriter(to)
	for _, name := range slices.Sorted(maps.Keys(r.files)) {
		if err := r.files[name].pack(w, name); err != nil {
			return fmt.Errorf("%.200q: %w", name, err)
		}
	}
	return w.Close()
}

func (f *file) pack(w *zip.Writer, name string) error {
	if f.zipped != nil { // it is copied as it is, without being unpacked
		renamed := *f.zipped
		renamed.Name = name
		return w.Copy(&renamed)
	}
	content, err := f.open()
	if err != nil {
		return err
	}
	defer content.Close()
	packed, err := w.Create(name)
	if err == nil {
		_, err = io.Copy(packed, content)
	}
	return err
}
