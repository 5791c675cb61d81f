package summary

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/front/logline"
)

// Print tells what happened, for people.
func (t *Tally) Print(w io.Writer, seed int64) {
	t.mu.Lock()
	defer t.mu.Unlock()
	fmt.Fprintf(w, "\nmockmail: seed: %d (repeat this run with --seed %[1]d)\n", seed)
	t.printRequests(w)
	t.printFaults(w)
	t.printFindings(w, "findings", journal.Error)
	t.printFindings(w, "warnings", journal.Warning)
}

func (t *Tally) printRequests(w io.Writer) {
	var parts []string
	for _, vendor := range slices.Sorted(maps.Keys(t.requests)) {
		parts = append(parts, fmt.Sprintf("%s %d", vendor, t.requests[vendor]))
	}
	fmt.Fprintln(w, "mockmail: requests:", cmp.Or(strings.Join(parts, ", "), "none"))
}

func (t *Tally) printFaults(w io.Writer) {
	var hits counter[string]
	for _, f := range t.faults.keys {
		if n := t.faults.counts[f]; n > 0 {
			hits.add(f.spec, n)
		}
	}
	if len(t.faults.keys) > 0 {
		fmt.Fprintln(w, "mockmail: faults that hit:", len(hits.keys))
	}
	shown := hits.keys[:min(len(hits.keys), findingsShown)]
	for _, spec := range shown {
		fmt.Fprintf(w, "  %dx %.300s\n", hits.counts[spec], logline.Printable(spec))
	}
	printRest(w, len(hits.keys)-len(shown))
}

func (t *Tally) printFindings(w io.Writer, title string, severity journal.Severity) {
	left := 0
	for k, n := range t.kinds {
		if k.severity == severity {
			left += n
		}
	}
	if left == 0 {
		return
	}
	fmt.Fprintf(w, "mockmail: %s: %d\n", title, left)
	for _, f := range t.findings.keys {
		if f.severity == severity {
			n, name := t.findings.counts[f], strings.TrimSpace(f.vendor+" "+string(f.code))
			fmt.Fprintf(w, "  %dx %s: %s\n     %s\n", n, name, logline.Printable(f.message), f.remedy)
			left -= n
		}
	}
	printRest(w, left)
}

func printRest(w io.Writer, n int) {
	if n > 0 {
		fmt.Fprintf(w, "  and %d more\n", n)
	}
}
