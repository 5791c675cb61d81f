package fault

import (
	"cmp"
	"time"
)

// Callback is a way in which a webhook or gate report goes wrong.
type Callback string

// The ways.
const (
	Lost         Callback = "drop"
	Duplicate    Callback = "duplicate"
	Reorder      Callback = "reorder" // it waits for the message's next callback to overtake it
	Late         Callback = "late"
	Early        Callback = "early" // it arrives before the API's reply to the send
	BadSignature Callback = "bad-signature"
)

// Choices implements schema.Enum.
func (Callback) Choices() (string, []string) {
	return "callback fault", []string{"drop", "duplicate", "reorder", "late", "early", "bad-signature"}
}

func callbackKind() kind {
	return kind{key: "callback", in: func(s *Spec) bool { return s.Callback != "" }}
}

// CallbackWait is how long a late callback is late, and the longest that a reordered one waits.
func (s *Spec) CallbackWait() time.Duration { return cmp.Or(s.By.Std(), time.Minute) }
