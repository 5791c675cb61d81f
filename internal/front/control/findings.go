package control

import (
	"fmt"
	"iter"

	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/simkit/controlapi"
)

func (s *server) findingRoutes() []controlapi.Route {
	type finding = *journal.Finding
	findings := controlapi.Listing[finding, finding]{
		Items: func(tx *sandbox.Tx) (iter.Seq[finding], int) {
			return tx.Journal.Findings(), tx.Journal.Errors.Dropped() + tx.Journal.Warnings.Dropped()
		},
		View: func(f finding) finding { return f }, Say: sayFinding,
		Filters: []controlapi.Filter[finding]{
			byVendor(s, func(f finding) string { return f.Vendor }),
			controlapi.Equals("severity", "error, warning or all. Without it or a code, error.",
				func(f finding) string { return string(f.Severity) }).
				Among(controlapi.Choices(journal.Error)...).Usually(string(journal.Error), "code"),
			controlapi.Equals("code", "The code.", func(f finding) string { return string(f.Code) }).
				Knowing(FindingCodes(s.Simulators)...).Checked(checkListed),
			controlapi.Equals("message_id", "The message.", func(f finding) string { return f.MessageID }),
		},
	}
	return []controlapi.Route{
		controlapi.List(controlapi.Sandbox+"/findings", "What the vendors would not have told you", findings).
			Named("listFindings"),
	}
}

// checkListed refuses the codes that no sandbox's list ever has.
func checkListed(code string) error {
	if code == string(journal.NoTraffic.Code) || code == string(journal.FaultNeverHit.Code) {
		return fmt.Errorf("%s is only in the summary of run and check; use --fail-on %[1]s there", code)
	}
	return nil
}
