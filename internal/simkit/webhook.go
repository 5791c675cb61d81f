package simkit

import (
	"github.com/mockmail/mockmail/internal/base/schema"
	"github.com/mockmail/mockmail/internal/engine/callback"
)

// Webhook is a receiver as the control API takes it, for any vendor.
type Webhook struct {
	Vendor string   `json:"vendor" required:"true" doc:"One that has callbacks: surenotify or sp247."`
	URL    string   `json:"url" required:"true" doc:"Where they are posted."`
	Events []string `json:"events,omitempty" doc:"For surenotify: only these. All five if left out."`
	Gate   string   `json:"gate,omitempty" doc:"For sp247: only this gate. All of the account's if left out."`
}

// Check implements schema.Checker.
func (w *Webhook) Check() error {
	if err := callback.CheckURL(w.URL); err != nil {
		return schema.Blame("url", "%v", err)
	}
	return nil
}
