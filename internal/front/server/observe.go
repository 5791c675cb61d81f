package server

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/base/shell"
	"github.com/mockmail/mockmail/internal/base/wire"
	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/front/control"
	"github.com/mockmail/mockmail/internal/front/logline"
	"github.com/mockmail/mockmail/internal/simkit/controlapi"
)

// report files a finding that belongs to the server rather than to a sandbox.
func (s *Server) report(f *journal.Finding) {
	s.env.Sandboxes.Default.Peek().Do(func(tx *sandbox.Tx) { tx.Report("", f) })
}

// announce logs the banner.
func (s *Server) announce(at control.Addresses) {
	if s.log == nil {
		return
	}
	w := s.env.Sandboxes.Default.Peek()
	credentials := w.Scenario().Credentials()

	var banner strings.Builder
	table := tabwriter.NewWriter(&banner, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "mockmail %s, seed %d\n\n", control.Version(), s.Seed)
	fmt.Fprintf(table, "  Dashboard\t%s%s/\n  HTTP, proxy\t%[1]s\n  HTTPS\t%[3]s\n  SFTP\t%s\n  SMTP\t%s\n",
		at.HTTP, controlapi.Root, at.HTTPS, at.SFTP, at.SMTP)
	if at.SMTPS != "" {
		fmt.Fprintf(table, "  SMTPS\t%s\n", at.SMTPS)
	}
	if most := s.env.Limits.Memory; most > 0 {
		fmt.Fprintf(table, "  Memory\tat most %d MiB\n", most/limits.MiB)
	}
	fmt.Fprint(table, "\t\n")
	for _, simulator := range s.simulators {
		var pairs []string
		fields := wire.Texts(wire.JSON(credentials[simulator.Name]))
		for _, name := range slices.Sorted(maps.Keys(fields)) {
			pairs = append(pairs, name+"="+fields[name])
		}
		fmt.Fprintf(table, "  %s\t%s\n", simulator.Name, logline.Printable(strings.Join(pairs, "  ")))
	}
	_ = table.Flush() // into memory
	sample := s.simulators[0].Sample(w, "bounce@mockmail.test")
	fmt.Fprintf(&banner, "\nSend a mail that bounces a second later:\n\n%s\n\n",
		shell.Curl(sample.Method, at.HTTP+sample.Path, sample.HTTPHeader(), sample.Body, true))
	s.log.Started(banner.String(), "version", control.Version(),
		"seed", s.Seed, "addresses", at, "credentials", credentials)
}
