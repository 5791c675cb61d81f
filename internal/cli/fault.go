package cli

import "github.com/spf13/cobra"

func newFault() *cobra.Command {
	return ruleKind{
		name: "fault", plural: "faults", filters: []filter{vendorFilter},
		example: "vendor=surenotify status=503 times=2",
	}.command("Add, list or remove faults, which make a vendor fail.")
}
