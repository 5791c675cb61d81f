package clock

import (
	"fmt"
	"testing"
	"time"
)

func TestTimersFireInOrderStampedWithTheirTimeAndSurviveAPanic(t *testing.T) {
	start := time.Date(2026, 1, 5, 9, 0, 0, 0, time.UTC)
	c := New(start, true, 1)
	var log string
	c.OnPanic = func(r any) { log += fmt.Sprint(r, " ") }
	after := func(seconds int, job func()) *Timer {
		timer := new(Timer)
		c.Schedule(timer, c.Now().Add(time.Duration(seconds)*time.Second), Func(job))
		return timer
	}
	note := func(name string) func() { return func() { log += fmt.Sprint(name, c.Now().Second(), " ") } }
	after(3, note("first"))
	after(3, note("second"))
	after(2, func() { panic("panic") })
	after(1, func() { after(1, note("nested")) })
	after(11, note("late"))
	c.Stop(after(1, note("stopped")))
	c.Set(start.Add(10 * time.Second))
	c.RunDue()
	if want := "panic nested2 first3 second3 "; log != want || c.Now().Second() != 10 || c.Pending() != 1 {
		t.Fatalf("got %q at %v with %d pending, want %q", log, c.Now(), c.Pending(), want)
	}
}

func TestRealTimeIsDividedBySpeed(t *testing.T) {
	if fast, frozen := New(Earliest, false, 60).Real(time.Minute), New(Earliest, true, 60).
		Real(time.Minute); fast != time.Second || frozen != 0 {
		t.Fatal(fast, frozen)
	}
}

func TestDurationsAreReadAndWritten(t *testing.T) {
	for text, want := range map[string]string{
		"0": "0s", "90s": "1m30s", "1.5d": "1d12h", "1d1ms": "1d1ms", "48h": "2d",
		"70m": "1h10m", "1500us": "1.5ms", "5us": "5us", "18250d": "18250d",
		"": "", "5": "", "-1s": "", "1h1d": "", "d": "", "18251d": "", "9999999999999h": "",
	} {
		d, err := ParseDuration(text)
		if (err != nil) != (want == "") || err == nil && Duration(d).String() != want {
			t.Errorf("%q gives %v, %v; want %q", text, Duration(d), err, want)
		}
	}
}
