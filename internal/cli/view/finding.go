package view

import (
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/mockmail/mockmail/internal/engine/journal"
)

// Finding is something that the vendor would not have told the user.
type Finding journal.Finding

// Number is the id.
func (f Finding) Number() int { return f.ID }

func (Finding) heading() []string {
	return []string{"ID", "TIME", "VENDOR", "SEVERITY", "CODE", "MESSAGE"}
}

func (f Finding) row() []string {
	return []string{
		strconv.Itoa(f.ID), stamp(f.At), f.Vendor, string(f.Severity), string(f.Code), cut(f.Message, proseCell),
	}
}

// Line tells of the finding and its remedy.
func (f Finding) Line() string {
	return words(string(f.Severity), string(f.Code)+":",
		cut(strings.TrimSuffix(f.Message, "."), proseCell)+".", f.Remedy)
}

// writeRemedies prints each remedy once, since many findings share one.
func writeRemedies(w io.Writer, findings []Finding) {
	rows := rowsOf(findings, func(f Finding) []string { return []string{string(f.Code), f.Remedy} })
	slices.SortFunc(rows, slices.Compare)
	writeSection(w, "What to do", slices.CompactFunc(rows, slices.Equal))
}
