package explore

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// Table is how the sites of one channel have fared under each single failure.
type Table struct {
	Columns []string   `json:"columns"` // the channel, and then the failures
	Rows    [][]string `json:"rows"`    // the site with its count of calls, and then a mark for each failure
}

// The marks, from the least to the most notable. A violation's is its number.
const (
	markNone    = "-"
	markCoped   = "ok"
	markLoud    = "loud"
	markUntried = "?"
)

const legend = "ok: the app copes; loud: it fails, which is fine; #1: a violation; ?: untried; -: cannot strike"

type cell struct {
	site    site
	failure *failure
}

// marks has the most notable outcome among the calls of each site.
func (s *search) marks() map[cell]string {
	marks := map[cell]string{}
	notability := func(mark string) int {
		if strings.HasPrefix(mark, "#") {
			return 4
		}
		return slices.Index([]string{markNone, markCoped, markLoud, markUntried}, mark)
	}
	put := func(t trial, mark string) {
		if c := (cell{t[0].point.site, t[0].failure}); len(t) == 1 && notability(mark) > notability(marks[c]) {
			marks[c] = mark
		}
	}
	for _, t := range s.untried {
		put(t, markUntried)
	}
	for _, r := range s.order {
		switch {
		case r.violation != nil:
			put(r.trial, fmt.Sprint("#", slices.Index(s.violations, r.violation)+1))
		case r.doubted:
			put(r.trial, markUntried)
		case !r.struck:
			put(r.trial, markNone)
		case r.loud:
			put(r.trial, markLoud)
		default:
			put(r.trial, markCoped)
		}
	}
	return marks
}

func (s *search) tables() []Table {
	marks, tables := s.marks(), []Table{}
	for _, over := range []channel{overHTTP, overSMTP, overSFTP, asMail, overCallback} {
		var sites []site
		for _, t := range s.clean.touches {
			if t.channel == over && t.nth == 1 {
				sites = append(sites, t.site)
			}
		}
		table := Table{Columns: []string{string(over)}}
		for _, each := range sites {
			table.Rows = append(table.Rows,
				[]string{fmt.Sprintf("%s (%d)", strings.TrimSpace(each.vendor+" "+each.name), s.clean.counts[each])})
		}
		for _, f := range s.queue.failures {
			if !slices.ContainsFunc(sites, func(each site) bool { return marks[cell{each, f}] != "" }) {
				continue
			}
			table.Columns = append(table.Columns, f.name)
			for i, each := range sites {
				table.Rows[i] = append(table.Rows[i], cmp.Or(marks[cell{each, f}], markNone))
			}
		}
		if len(table.Columns) > 1 {
			tables = append(tables, table)
		}
	}
	return tables
}
