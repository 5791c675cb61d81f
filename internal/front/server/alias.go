package server

import (
	"errors"
	"fmt"
	"maps"
	"net/netip"
	"slices"
	"strings"

	"github.com/mockmail/mockmail/internal/base/suggest"
	"github.com/mockmail/mockmail/internal/mail/address"
	"github.com/mockmail/mockmail/internal/simkit"
)

// addAliases comes before anything reads the simulators' hosts.
func (s *Server) addAliases() error {
	for _, name := range slices.Sorted(maps.Keys(s.config.Aliases)) {
		if err := s.addAlias(name, s.config.Aliases[name]); err != nil {
			return fmt.Errorf("--alias: %w", err)
		}
	}
	return nil
}

func (s *Server) addAlias(name, vendor string) error {
	host := strings.ToLower(strings.TrimSuffix(name, "."))
	_, notAddress := netip.ParseAddr(host)
	switch {
	case notAddress == nil, !address.IsASCII(host), !address.ValidDomain(host + ".example"):
		return fmt.Errorf("%q is not a host name such as smtp.example.com", name)
	case host == "localhost":
		return errors.New("localhost cannot be a vendor's name, since mockmail itself answers under it")
	}
	var vendors []string
	for _, simulator := range s.simulators {
		vendors = append(vendors, simulator.Name)
		if !simulator.Named(vendor) && slices.Contains(simulator.AllHosts(), host) {
			return fmt.Errorf("%s is a name of %s already", host, simulator.Name)
		}
	}
	i := slices.IndexFunc(s.simulators, func(v *simkit.Simulator) bool { return v.Named(vendor) })
	if i < 0 {
		return errors.New(suggest.Unknown("vendor", vendor, vendors))
	}
	s.simulators[i].AddHost(host)
	return nil
}
