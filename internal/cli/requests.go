package cli

import (
	"github.com/spf13/cobra"

	"github.com/mockmail/mockmail/internal/cli/view"
)

func newRequests() *cobra.Command {
	return listing[view.Request]{
		path: "/requests",
		one:  showOne(view.Request.Write),
		filters: []filter{
			vendorFilter,
			{"protocol", "protocol", "The `PROTOCOL`: http, smtp or sftp."},
			{"operation", "operation", "The `OPERATION`, as named in the vendor's page."},
			{"method", "method", "The `METHOD`, such as POST."},
			{"status", "status", "The reply's `STATUS`."},
			{"path", "path", "A `TEXT` that is part of the path."},
			messageFilter,
		},
	}.command("requests [FLAG...] [ID]", "List what the vendors were asked, or show one with its reply.", onSandbox)
}
