package callback

import (
	"testing"
	"time"
)

func TestOnlyQuickAnswersToAPileWidenAnOutlet(t *testing.T) {
	good := Attempt{Status: 200}
	for name, c := range map[string]struct {
		attempt     Attempt
		took        time.Duration
		waiting     int
		from, wants int
	}{
		"quick":      {good, time.Millisecond, 101, 6, 64},
		"no pile":    {good, time.Millisecond, 100, 6, 6},
		"slow":       {good, 11 * time.Millisecond, 101, 64, 6},
		"failing":    {Attempt{Status: 503}, time.Millisecond, 101, 64, 6},
		"hanging up": {Attempt{Status: 200, hungUp: true}, time.Millisecond, 101, 64, 6},
	} {
		o := &outlet{width: c.from, waiting: make([]*Callback, c.waiting)}
		for range 100 {
			o.adjust(c.attempt, c.took)
		}
		if o.width != c.wants {
			t.Errorf("%s: the width is %d, want %d", name, o.width, c.wants)
		}
	}
}
