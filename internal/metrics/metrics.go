// Package metrics counts what happens, for Prometheus. No label takes a value
// that a client chooses, so the number of series is bounded.
package metrics

import (
	"net/http"
	"strconv"
	"sync"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/mockmail/mockmail/internal/callback"
	"github.com/mockmail/mockmail/internal/journal"
	"github.com/mockmail/mockmail/internal/message"
	"github.com/mockmail/mockmail/internal/sandbox"
)

// Metrics is a sandbox.Observer.
type Metrics struct {
	requests, steps, callbacks, findings *prometheus.CounterVec
	duration                             *prometheus.HistogramVec
}

// New returns metrics that belong to no global registry.
func New() *Metrics {
	counter := func(name, help string, labels ...string) *prometheus.CounterVec {
		return prometheus.NewCounterVec(prometheus.CounterOpts{Namespace: "mockmail", Name: name, Help: help}, labels)
	}
	return &Metrics{
		requests:  counter("requests_total", "Requests to the vendors.", "vendor", "protocol", "operation", "status"),
		steps:     counter("steps_total", "Steps that messages have taken.", "vendor", "step"),
		callbacks: counter("callbacks_total", "Callback attempts, and callbacks that got none, by the state they left.", "vendor", "state"),
		findings:  counter("findings_total", "Findings.", "vendor", "code"),
		duration: prometheus.NewHistogramVec(prometheus.HistogramOpts{
			Namespace: "mockmail", Name: "request_duration_seconds", Help: "Real time until the reply, with any scripted delay.",
			Buckets: prometheus.ExponentialBuckets(0.0001, 10, 6),
		}, []string{"vendor"}),
	}
}

// Handler serves the metrics. It does its setting up at the first scrape, not at start-up.
func (m *Metrics) Handler(sandboxes *sandbox.Registry) http.Handler {
	gauge := func(name, help string, of func(*sandbox.World) int) prometheus.Collector {
		return prometheus.NewGaugeFunc(prometheus.GaugeOpts{Namespace: "mockmail", Name: name, Help: help}, func() (sum float64) {
			for _, box := range sandboxes.All() {
				w := box.Peek()
				w.Read(func() { sum += float64(of(w)) })
			}
			return sum
		})
	}
	handler := sync.OnceValue(func() http.Handler {
		registry := prometheus.NewRegistry()
		registry.MustRegister(m.requests, m.steps, m.callbacks, m.findings, m.duration,
			gauge("sandboxes", "Sandboxes, with the default one.", func(*sandbox.World) int { return 1 }),
			gauge("messages", "Messages kept.", func(w *sandbox.World) int { return w.Messages.Len() }),
			gauge("timers", "Steps, retries and jobs that are waiting on a clock.", func(w *sandbox.World) int { return w.Clock.Pending() }),
			collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
		return promhttp.HandlerFor(registry, promhttp.HandlerOpts{})
	})
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { handler().ServeHTTP(w, r) })
}

// Request implements sandbox.Observer.
func (m *Metrics) Request(_ string, r *journal.Request) {
	m.requests.WithLabelValues(r.Vendor, r.Protocol, r.Operation, strconv.Itoa(r.Status)).Inc()
	m.duration.WithLabelValues(r.Vendor).Observe(r.Took.Seconds())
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
	m.findings.WithLabelValues(f.Vendor, string(f.Code)).Inc()
}
