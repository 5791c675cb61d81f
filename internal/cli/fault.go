package cli

import (
	"reflect"

	"github.com/spf13/cobra"

	"github.com/mockmail/mockmail/internal/engine/fault"
)

func newFault() *cobra.Command {
	return ruleKind{
		name: "fault", plural: "faults", filters: []filter{vendorFilter}, keys: reflect.TypeFor[fault.Spec](),
		examples: []example{
			{"fault add vendor=surenotify status=503 times=2", "The next two requests to Surenotify fail."},
			{"fault add vendor=sp247 drop=after times=1", "LINK acts on the next request, and its reply is lost."},
			{"fault add 'rate_limit={requests: 5, per: 10s}'", "Requests over that rate are refused."},
		},
	}.command("Add, list or remove faults, which make a vendor fail.")
}
