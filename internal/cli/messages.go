package cli

import (
	"github.com/spf13/cobra"

	"github.com/mockmail/mockmail/internal/cli/view"
)

func newMessages() *cobra.Command {
	return listing[view.Message]{
		path: "/messages",
		one:  showOne(view.MessageDetail.Write),
		filters: []filter{
			vendorFilter,
			toFilter,
			{"from", "from", "The sender's `ADDRESS`, or a glob."},
			{"subject", "subject", "A `TEXT` that is part of the subject."},
			{"body", "body", "A `TEXT` that is part of what a reader sees, the HTML or a link's target."},
			{"state", "state", "The `STATE`: queued, deferred, delivered, bounced or expired."},
			{"step", "step", "A `STEP` that has happened to it, such as open."},
			{"rule", "rule", "The mailbox `RULE` that gave it its timeline."},
			{"ref", "ref", "The sender's own `ID` for it."},
			{"account", "account", "The `ACCOUNT` that sent it."},
			{"search", "q", "A `TEXT` that is part of the subject, an address, the id or the ref."},
		},
	}.command("messages [FLAG...] [ID]", "List the messages, or show one with its timeline.", onSandbox)
}
