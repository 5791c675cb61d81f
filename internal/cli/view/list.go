package view

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/mockmail/mockmail/internal/simkit/controlapi"
)

// Item is a row of a list.
type Item interface {
	heading() []string
	row() []string
}

// WritePage prints a list as a table, and says what the table lacks.
func WritePage[T Item](page controlapi.Page[T], w io.Writer) {
	var item T
	if page.Total == 0 {
		fmt.Fprintln(w, "None.")
	} else if len(page.Items) > 0 {
		writeTable(w, "", append([][]string{item.heading()}, rowsOf(page.Items, T.row)...))
	}
	if findings, ok := any(page.Items).([]Finding); ok {
		writeRemedies(w, findings)
	}
	if len(page.Items) < page.Total {
		fmt.Fprintf(w, "\nThis shows %d of %d. See the others with --limit or --offset.\n", len(page.Items), page.Total)
	}
	if page.Dropped > 0 {
		fmt.Fprintf(w, "\nRetention has dropped the oldest %d.\n", page.Dropped)
	}
}

// Misses is the reply to a wait that has run out.
type Misses[T Item] struct {
	Nearest []struct {
		Differs []string `json:"differs"`
		Item    T        `json:"item"`
	} `json:"nearest"`
}

// Write prints the items that came closest. flags has the flag of each filter.
func (m Misses[T]) Write(w io.Writer, flags map[string]string) {
	if len(m.Nearest) == 0 {
		return
	}
	rows := [][]string{slices.Insert(m.Nearest[0].Item.heading(), 0, "FAILS")}
	for _, miss := range m.Nearest {
		var failed []string
		for _, filter := range miss.Differs {
			failed = append(failed, cmp.Or(flags[filter], filter))
		}
		rows = append(rows, slices.Insert(miss.Item.row(), 0, strings.Join(failed, ",")))
	}
	writeSection(w, "Nearest misses", rows)
}
