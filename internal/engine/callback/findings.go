package callback

import "github.com/mockmail/mockmail/internal/engine/journal"

var (
	receiverFailed = journal.Rule{Code: "callback-failed",
		Remedy: "Have the receiver answer with a 2xx status."}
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

func (d *Dispatcher) report(c *Callback, f *journal.Finding) {
	f.MessageID = c.MessageID
	d.host.Report(c.Vendor, f)
}
