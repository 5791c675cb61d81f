package rig

import (
	"archive/zip"
	"bytes"
	"io"
	"maps"
	"slices"
	"strings"
)

// ID is the sandbox's.
func (r *Rig) ID() string { return r.box }

func (r *Rig) Snapshot() string {
	r.T.Helper()
	return r.Get("/snapshot").Body
}

// TryRestore posts a snapshot to the server.
func (r *Rig) TryRestore(query, snapshot string) Reply {
	r.T.Helper()
	return r.Do("POST", "/_mockmail/v1/sandboxes?"+query, snapshot, "Content-Type", "application/zip")
}

// Restore makes a new sandbox of a snapshot.
func (r *Rig) Restore(query, snapshot string) *Rig {
	r.T.Helper()
	return r.For(r.TryRestore(query, snapshot).OK(201))
}

// Unzip has an archive's files by name.
func Unzip(archive string) map[string]string {
	files := map[string]string{}
	for _, f := range Must(zip.NewReader(strings.NewReader(archive), int64(len(archive)))).File {
		files[f.Name] = string(Must(io.ReadAll(Must(f.Open()))))
	}
	return files
}

// Zip undoes Unzip.
func Zip(files map[string]string) string {
	var archive bytes.Buffer
	w := zip.NewWriter(&archive)
	for _, name := range slices.Sorted(maps.Keys(files)) {
		Must(io.WriteString(Must(w.CreateHeader(&zip.FileHeader{Name: name})), files[name]))
	}
	_ = w.Close()
	return archive.String()
}
