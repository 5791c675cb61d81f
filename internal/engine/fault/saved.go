package fault

import (
	"errors"
	"slices"
	"time"

	"github.com/mockmail/mockmail/internal/engine/snapshot"
)

// SavedMeter is a Meter in a snapshot.
type SavedMeter struct {
	Ends time.Time `cbor:"ends"`
	Used int       `cbor:"used"`
}

// Save copies m.
func (m *Meter) Save() SavedMeter { return SavedMeter{m.ends, m.used} }

// Load undoes Save.
func (s SavedMeter) Load() (*Meter, error) { return &Meter{s.Ends, s.Used}, snapshot.Counts(s.Used) }

type savedPayer struct {
	Fault   int        `cbor:"fault"` // its place among the rules
	Vendor  string     `cbor:"vendor,omitempty"`
	Account string     `cbor:"account,omitempty"`
	Meter   SavedMeter `cbor:"meter"`
}

// SaveMeters adds what the rate limits have counted to the folder that has the rules.
func (s *Set) SaveMeters(out *snapshot.Folder) {
	var list []savedPayer
	for i, f := range s.All() {
		for who, meter := range f.meters {
			list = append(list, savedPayer{i, who.vendor, who.account, meter.Save()})
		}
	}
	snapshot.PutAll(out, "meters", slices.Values(list))
}

// LoadMeters comes after the rules. Rename gives an account the name that it has now.
func (s *Set) LoadMeters(in *snapshot.Source, rename func(vendor, account string) string) error {
	return snapshot.Each(in, "meters", func(p *savedPayer) (err error) {
		if p.Fault < 0 || p.Fault >= len(s.All()) {
			return errors.New("it has a meter of no fault")
		}
		f := s.All()[p.Fault]
		if f.meters == nil {
			f.meters = map[payer]*Meter{}
		}
		f.meters[payer{p.Vendor, rename(p.Vendor, p.Account)}], err = p.Meter.Load()
		return err
	})
}
