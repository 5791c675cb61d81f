package summary

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/mockmail/mockmail/internal/base/wire"
	"github.com/mockmail/mockmail/internal/front/logline"
)

// Files names the reports to write. It implements pflag.Value.
type Files []string

// Document is a report in each of its formats.
type Document interface {
	JUnit() []byte
	JSON() []byte
	Markdown() []byte
}

func formatOf(file string) func(Document) []byte {
	return map[string]func(Document) []byte{
		".xml": Document.JUnit, ".json": Document.JSON, ".md": Document.Markdown,
	}[strings.ToLower(filepath.Ext(file))]
}

// Type implements pflag.Value.
func (f *Files) Type() string { return "FILE" }

func (f *Files) String() string { return strings.Join(*f, ",") }

// Set implements pflag.Value.
func (f *Files) Set(text string) error {
	files := strings.Split(text, ",")
	if slices.ContainsFunc(files, func(file string) bool { return formatOf(file) == nil }) {
		files = []string{text} // the comma is part of its name
	}
	if formatOf(files[0]) == nil {
		return fmt.Errorf("%q must end in .xml for JUnit, in .json, or in .md for Markdown", text)
	}
	*f = append(*f, files...)
	return nil
}

// Prepare writes reports that say that there is no verdict yet. So a path that cannot be written fails before a long
// run and not after it, and neither an earlier run's report nor that of a run which is killed can be taken for a pass.
func (f *Files) Prepare() error {
	return f.Write(NoVerdict("mockmail has not come to a verdict; its standard error may say why"))
}

// Write writes r to each file, in the format that its ending names.
func (f *Files) Write(r Document) (all error) {
	for _, file := range *f {
		err := os.MkdirAll(filepath.Dir(file), 0o777)
		if err == nil {
			err = os.WriteFile(file, formatOf(file)(r), 0o666)
		}
		if err != nil {
			all = errors.Join(all, fmt.Errorf("cannot write the report: %w", err))
		}
	}
	return all
}

// JSON is the report for programs.
func (r *Report) JSON() []byte { return append(logline.PrintableJSON(wire.JSON(r)), '\n') }
