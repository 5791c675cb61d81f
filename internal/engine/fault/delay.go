package fault

import "time"

func (s *Spec) delays() bool { return s.Delay != 0 || s.Jitter != 0 }

// NextDelay draws the wait of one hit. It is real time, since it tests the client's own timeouts.
func (f *Fault) NextDelay() time.Duration {
	if f.Jitter == 0 {
		return f.Delay.Std()
	}
	return f.Delay.Std() + time.Duration(f.Chance().Int63n(int64(f.Jitter)+1))
}
