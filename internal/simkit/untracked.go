package simkit

import (
	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/engine/message"
)

// CheckTracking reports the links of m that stay untracked, if there are any.
func (x *Exchange) CheckTracking(m *message.Message, untracked int) {
	if untracked == 0 {
		return
	}
	f := journal.OverLimit.Found("the last %d links or images of the mail to %s stay untracked, "+
		"since tracking may add only %s to a mail", untracked, m.To, limits.Size(limits.TrackingBytes))
	f.MessageID = m.ID
	x.Find(f)
}
