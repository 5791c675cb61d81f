package gateway

import (
	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/simkit"
)

var plainHTTP = journal.Rule{Code: "plain-http", Suspicion: true,
	Remedy: "Use https://, as the vendor's document does."}

// Rules lists the kinds of finding that are the gateway's own.
func Rules() []journal.Rule { return []journal.Rule{plainHTTP} }

// checkTLS is for calls of a vendor's API only, since LINK's document shows its tracked links with http://.
func (v *vendor) checkTLS(x *simkit.Exchange, host string) {
	if x.Request.TLS != nil || !v.IsRealHost(host) {
		return
	}
	x.World.Do(func(tx *sandbox.Tx) {
		tx.Report(v.Name, plainHTTP.Found("%s was called over plain HTTP, which shows the credentials to the network, "+
			"and which the vendor may not answer", host))
	})
}
