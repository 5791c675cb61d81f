// Package metrics counts what happens in all sandboxes, for Prometheus.
// No label takes a value that a client chooses, so the series are few.
package metrics

import (
	"bytes"
	"runtime"
	"strconv"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/common/expfmt"

	"github.com/mockmail/mockmail/internal/engine/callback"
	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/engine/message"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
)

// MediaType is that of Metrics.Text.
const MediaType = "text/plain; version=0.0.4; charset=utf-8"

// requestBuckets reach from a plain send to a scripted delay, in seconds.
var requestBuckets = []float64{0.0001, 0.0005, 0.001, 0.005, 0.01, 0.05, 0.1, 0.5, 1, 5, 10, 30}

// Metrics is a sandbox.Observer.
type Metrics struct {
	sandbox.Deaf
	registry *prometheus.Registry

	requests, seconds, steps, callbacks, findings *prometheus.CounterVec
	durations                                     *prometheus.HistogramVec
	sandboxes, messages, timers, goroutines, heap prometheus.Gauge
}

// New returns metrics at zero, in a registry of their own.
func New() *Metrics {
	registry := prometheus.NewRegistry()
	add := promauto.With(registry)
	counter := func(name, help string, labels ...string) *prometheus.CounterVec {
		return add.NewCounterVec(prometheus.CounterOpts{Name: name, Help: help}, labels)
	}
	gauge := func(name, help string) prometheus.Gauge {
		return add.NewGauge(prometheus.GaugeOpts{Name: name, Help: help})
	}
	return &Metrics{
		registry: registry,
		requests: counter("mockmail_requests_total", "Requests to the vendors.",
			"vendor", "protocol", "operation", "status"),
		seconds: counter("mockmail_request_seconds_total", "Real time spent on requests, with any scripted delay.",
			"vendor"),
		durations: add.NewHistogramVec(prometheus.HistogramOpts{
			Name:    "mockmail_request_duration_seconds",
			Help:    "Real time spent on each HTTP or SMTP request, with any scripted delay.",
			Buckets: requestBuckets,
		}, []string{"vendor"}),
		steps: counter("mockmail_steps_total", "Steps that messages have taken.", "vendor", "step"),
		callbacks: counter("mockmail_callbacks_total",
			"Callback attempts, and callbacks that got none, by the state they left.", "vendor", "state"),
		findings: counter("mockmail_findings_total", "Findings that are errors.", "vendor", "code"),

		sandboxes:  gauge("mockmail_sandboxes", "Sandboxes, with the default one."),
		messages:   gauge("mockmail_messages", "Messages kept."),
		timers:     gauge("mockmail_timers", "Steps, retries and jobs that are waiting on a clock."),
		goroutines: gauge("go_goroutines", "Goroutines."),
		heap:       gauge("go_memstats_heap_alloc_bytes", "Heap in use."),
	}
}

// Text gives every metric in Prometheus's text format.
func (m *Metrics) Text(sandboxes *sandbox.Registry) ([]byte, error) {
	m.setGauges(sandboxes.All())
	families, err := m.registry.Gather()
	if err != nil {
		return nil, err
	}
	var text bytes.Buffer
	for _, family := range families {
		if _, err := expfmt.MetricFamilyToText(&text, family); err != nil {
			return nil, err
		}
	}
	return text.Bytes(), nil
}

func (m *Metrics) setGauges(sandboxes []*sandbox.Sandbox) {
	var messages, timers int
	for _, box := range sandboxes {
		world := box.Peek()
		world.Glance(func(tx *sandbox.Tx) {
			messages += tx.Messages.Len()
			timers += tx.Clock.Pending()
		})
	}
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	m.sandboxes.Set(float64(len(sandboxes)))
	m.messages.Set(float64(messages))
	m.timers.Set(float64(timers))
	m.goroutines.Set(float64(runtime.NumGoroutine()))
	m.heap.Set(float64(memory.HeapAlloc))
}

// Request implements sandbox.Observer.
func (m *Metrics) Request(_ string, r *journal.Request) {
	m.requests.WithLabelValues(r.Vendor, r.Protocol, r.Operation, strconv.Itoa(r.Status)).Inc()
	m.seconds.WithLabelValues(r.Vendor).Add(r.Took.Seconds())
	if r.Protocol != "sftp" { // its operations are not timed
		m.durations.WithLabelValues(r.Vendor).Observe(r.Took.Seconds())
	}
}

// Step implements sandbox.Observer.
func (m *Metrics) Step(_ string, msg *message.Message, e message.Event) {
	m.steps.WithLabelValues(msg.Vendor, string(e.Step.Do)).Inc()
}

// Callback implements sandbox.Observer.
func (m *Metrics) Callback(_ string, c *callback.Callback) {
	m.callbacks.WithLabelValues(c.Vendor, string(c.State)).Inc()
}

// Finding implements sandbox.Observer.
func (m *Metrics) Finding(_ string, f *journal.Finding) {
	if f.Severity == journal.Error {
		m.findings.WithLabelValues(f.Vendor, string(f.Code)).Inc()
	}
}
