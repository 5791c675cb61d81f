package explore

import (
	"fmt"
	"time"
)

// stormRate is how often in a second an app may repeat a request that fails.
const stormRate = 20

// storms watches the requests that faults have made fail. Where the clean run makes a request
// many times, as for many mails, each of those may be repeated that often.
type storms struct {
	clean *baseline
	stop  func() // ends the run

	recent map[call][]time.Time
	found  string
}

func (s *storms) count(c call, what string) {
	if s.found != "" {
		return
	}
	// A client may put a fresh id into each try, so the operation as a whole is counted too.
	whole := max(1, s.clean.calls[c.operation], s.clean.mails.total)
	alike := max(1, s.clean.repeats[c.operation])
	if c.protocol == "smtp" { // a stage says too little to tell one mail from another
		alike = whole
	}
	for key, usual := range map[call]int{c: alike, {operation: c.operation}: whole} {
		now := time.Now()
		s.recent[key] = append(s.recent[key], now)
		for now.Sub(s.recent[key][0]) > time.Second {
			s.recent[key] = s.recent[key][1:]
		}
		if len(s.recent[key]) > stormRate*usual {
			s.found = fmt.Sprintf("%s more than %d times within a second, while it fails", what, stormRate*usual)
			s.stop()
		}
	}
}
