package fault

import "time"

// Wire is what becomes of an HTTP reply on the connection.
type Wire int

// The ways of a reply.
const (
	Whole Wire = iota
	Reset
	Silent
	Partial
)

// Plan is what the faults that hit one HTTP request ask of the front.
// The zero Plan asks nothing.
type Plan struct {
	Faults   []string // their ids
	Delay    time.Duration
	Ignored  bool // the vendor never gets the request
	Revoked  bool // it is to be answered as a wrong credential is
	Status   int
	Body     []byte // with a Status; nil means the vendor's own envelope
	Headers  map[string]string
	Wire     Wire
	Keep     int // bytes of a Partial body; negative for half
	Deposits Deposits

	now    time.Time
	target *Target
}

// PlanHTTP decides the fate of a request. Plain delays add up, and of the
// other faults the first that hits is the only one.
func (s *Set) PlanHTTP(t *Target) Plan {
	p := Plan{now: s.Stage.Clock.Now(), target: t}
	decided := false
	for _, f := range s.All() {
		if f.Channel() != OverHTTP || f.RejectRecipient || f.plan != nil && decided || !f.hits(t, p.now) {
			continue
		}
		p.Faults = append(p.Faults, f.ID)
		p.Delay += f.NextDelay()
		if f.plan != nil {
			f.plan(f, &p)
			decided = true
		}
	}
	p.Deposits = t.Deposits
	return p
}

func (s *Spec) planner() func(*Fault, *Plan) {
	for _, k := range kinds() {
		if k.in(s) {
			return k.plan
		}
	}
	return nil
}
