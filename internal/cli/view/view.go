// Package view has the control API's replies as the commands read them, and prints them for people.
// Every text goes out through writeTable or writeLine, which escape whatever could steer a terminal.
package view

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/mockmail/mockmail/internal/front/logline"
)

// How many runes a cell of a list may have. Ids are never cut, since other commands take them.
const (
	shortCell = 40
	wideCell  = 60
	proseCell = 300
)

func cut(text string, runes int) string {
	all := []rune(logline.Printable(text))
	if len(all) <= runes {
		return string(all)
	}
	return string(all[:runes-1]) + "…"
}

func stamp(t time.Time) string { return t.UTC().Format(time.RFC3339) }

// words joins the parts that are not empty.
func words(parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), " ")
}

// unlessZero is a number as text, where 0 stands for none.
func unlessZero(n int) string {
	if n == 0 {
		return ""
	}
	return fmt.Sprint(n)
}

// writeTable aligns rows. An empty cell is a dash, so that the columns can be told apart.
func writeTable(w io.Writer, indent string, rows [][]string) {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		cells := make([]string, len(row))
		for i, cell := range row {
			cells[i] = cmp.Or(logline.Printable(cell), "-")
		}
		fmt.Fprintln(table, indent+strings.Join(cells, "\t"))
	}
	_ = table.Flush() // there is nowhere to complain
}

// writeFields aligns names and values, and leaves out those with no value.
func writeFields(w io.Writer, fields [][]string) {
	writeTable(w, "", slices.DeleteFunc(fields, func(field []string) bool { return field[1] == "" }))
}

// writeSection prints a table under a title, unless it is empty.
func writeSection(w io.Writer, title string, rows [][]string) {
	if len(rows) > 0 {
		fmt.Fprintf(w, "\n%s\n", title)
		writeTable(w, "  ", rows)
	}
}

// writeLines prints a body under a title. Each line is indented, so that none can pass for one of ours.
func writeLines(w io.Writer, title, text string) {
	if text == "" {
		return
	}
	fmt.Fprintf(w, "\n%s\n", title)
	for line := range strings.Lines(text) {
		writeLine(w, "  "+strings.TrimRight(line, "\r\n"))
	}
}

func rowsOf[T any](items []T, row func(T) []string) (rows [][]string) {
	for _, item := range items {
		rows = append(rows, row(item))
	}
	return rows
}

func headerRows(headers map[string]string) [][]string {
	return rowsOf(slices.Sorted(maps.Keys(headers)), func(name string) []string {
		return []string{name + ":", headers[name]}
	})
}

func writeLine(w io.Writer, text string) { fmt.Fprintln(w, logline.Printable(text)) }
