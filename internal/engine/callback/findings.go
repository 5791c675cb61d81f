package callback

import (
	"net/netip"
	"net/url"

	"github.com/mockmail/mockmail/internal/engine/journal"
)

var (
	receiverFailed = journal.Rule{Code: "callback-failed",
		Remedy: "Have the receiver answer with a 2xx status. Redirects are not followed."}
	unreachable = journal.Rule{Code: "callback-unreachable",
		Remedy: "Start the receiver, and check the host and port in its URL."}
	guarded = journal.Rule{Code: "callback-refused",
		Remedy: "Register a loopback or private URL, or name the host in --allow-callback-host."}
	queueFull = journal.Rule{Code: "callback-queue-full",
		Remedy: "Mend the receiver that keeps failing, reset the sandbox, or raise --max-messages or --max-memory."}
	stillPending = journal.Rule{Code: "callbacks-pending", Suspicion: true,
		Remedy: "Nothing needs to change if the receiver made the request. " +
			"Otherwise have it answer sooner, raise --callback-timeout, or advance by 0s to wait for the rest."}
	forgeryAccepted = journal.Rule{Code: "forged-callback-accepted", Suspicion: true,
		Remedy: "Have the receiver verify the signature, and refuse a wrong one with a 4xx status."}
)

// Rules lists the kinds of finding about callbacks.
func Rules() []journal.Rule {
	return []journal.Rule{receiverFailed, unreachable, guarded, queueFull, stillPending, forgeryAccepted}
}

const containerHint = " If mockmail runs in a container, " +
	"localhost is that container: use the receiver's service name or host.docker.internal."

func (d *Dispatcher) report(c *Callback, f *journal.Finding) {
	f.MessageID = c.MessageID
	d.host.Report(c.Vendor, f)
}

// explain turns a failed attempt into a finding.
func explain(c *Callback, a Attempt) *journal.Finding {
	switch {
	case a.refused:
		return guarded.Found("the %s callback to %s was refused: %s", c.Event, c.URL, a.Error)
	case a.Status != 0:
		return receiverFailed.Found("%s answered the %s callback with %d", c.URL, c.Event, a.Status)
	}
	f := unreachable.Found("the %s callback could not reach %s: %s.", c.Event, c.URL, a.Error)
	if u, err := url.Parse(c.URL); err == nil {
		if ip, _ := netip.ParseAddr(u.Hostname()); ip.IsLoopback() || u.Hostname() == "localhost" {
			f.Message += containerHint
		}
	}
	return f
}
