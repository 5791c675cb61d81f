// Package metrics counts what happens, and writes that in Prometheus's text format.
//
// It does without the client library, which would add an eighth to both the
// start-up time and the binary. That is safe because no label takes a value that
// a client chooses: none needs escaping, and the series are few. A test reads
// the output with Prometheus's own parser.
package metrics

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/mockmail/mockmail/internal/callback"
	"github.com/mockmail/mockmail/internal/journal"
	"github.com/mockmail/mockmail/internal/message"
	"github.com/mockmail/mockmail/internal/sandbox"
)

// labels are the values of one series, in the order of its counter's names.
type labels [4]string

type counter struct {
	name, help string
	names      []string

	mu     sync.Mutex
	series map[labels]float64
}

func newCounter(name, help string, names ...string) *counter {
	return &counter{name: "mockmail_" + name, help: help, names: names, series: map[labels]float64{}}
}

func (c *counter) add(l labels, amount float64) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.series[l] += amount
}

func (c *counter) write(w io.Writer) {
	c.mu.Lock()
	series := maps.Clone(c.series)
	c.mu.Unlock()
	describe(w, c.name, "counter", c.help)
	for _, l := range slices.SortedFunc(maps.Keys(series), func(a, b labels) int { return slices.CompareFunc(a[:], b[:], cmp.Compare) }) {
		pairs := make([]string, len(c.names))
		for i, name := range c.names {
			pairs[i] = name + `="` + l[i] + `"`
		}
		fmt.Fprintf(w, "%s{%s} %s\n", c.name, strings.Join(pairs, ","), strconv.FormatFloat(series[l], 'f', -1, 64))
	}
}

func describe(w io.Writer, name, kind, help string) {
	fmt.Fprintf(w, "# HELP %s %s\n# TYPE %[1]s %[3]s\n", name, help, kind)
}

// Metrics is a sandbox.Observer.
type Metrics struct{ requests, seconds, steps, callbacks, findings *counter }

// New returns metrics at zero.
func New() *Metrics {
	return &Metrics{
		requests:  newCounter("requests_total", "Requests to the vendors.", "operation", "protocol", "status", "vendor"),
		seconds:   newCounter("request_seconds_total", "Real time spent on them, with any scripted delay.", "vendor"),
		steps:     newCounter("steps_total", "Steps that messages have taken.", "step", "vendor"),
		callbacks: newCounter("callbacks_total", "Callback attempts, and callbacks that got none, by the state they left.", "state", "vendor"),
		findings:  newCounter("findings_total", "Findings.", "code", "vendor"),
	}
}

// Write gives every metric.
func (m *Metrics) Write(w io.Writer, sandboxes *sandbox.Registry) {
	for _, c := range []*counter{m.requests, m.seconds, m.steps, m.callbacks, m.findings} {
		c.write(w)
	}
	all, messages, timers := sandboxes.All(), 0, 0
	for _, box := range all {
		world := box.Peek()
		world.Read(func() { messages, timers = messages+world.Messages.Len(), timers+world.Clock.Pending() })
	}
	gauge := func(name, help string, value int) {
		describe(w, name, "gauge", help)
		fmt.Fprintln(w, name, value)
	}
	gauge("mockmail_sandboxes", "Sandboxes, with the default one.", len(all))
	gauge("mockmail_messages", "Messages kept.", messages)
	gauge("mockmail_timers", "Steps, retries and jobs that are waiting on a clock.", timers)
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	gauge("go_goroutines", "Goroutines.", runtime.NumGoroutine())
	gauge("go_memstats_heap_alloc_bytes", "Heap in use.", int(memory.HeapAlloc))
}

// Request implements sandbox.Observer.
func (m *Metrics) Request(_ string, r *journal.Request) {
	m.requests.add(labels{r.Operation, r.Protocol, strconv.Itoa(r.Status), r.Vendor}, 1)
	m.seconds.add(labels{r.Vendor}, r.Took.Seconds())
}

// Step implements sandbox.Observer.
func (m *Metrics) Step(_ string, msg *message.Message, e message.Event) {
	m.steps.add(labels{string(e.Step.Do), msg.Vendor}, 1)
}

// Callback implements sandbox.Observer.
func (m *Metrics) Callback(_ string, c *callback.Callback) {
	m.callbacks.add(labels{string(c.State), c.Vendor}, 1)
}

// Finding implements sandbox.Observer.
func (m *Metrics) Finding(_ string, f *journal.Finding) {
	m.findings.add(labels{string(f.Code), f.Vendor}, 1)
}
