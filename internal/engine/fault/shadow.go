package fault

import "github.com/mockmail/mockmail/internal/engine/rule"

// Shadows reports that s decides everything that other could hit, if it is tried first.
func (s *Spec) Shadows(other *Spec) bool {
	return s.Channel() == other.Channel() && s.competesWith(other) && s.Includes(&other.Conditions) &&
		rule.Wider(s.Operation, other.Operation) && rule.Wider(s.Event, other.Event) &&
		rule.Wider(s.Host, other.Host) && rule.Wider(s.Recipient, other.Recipient)
}

// competesWith reports that s is asked wherever another fault of its channel is, and never lets anything pass.
func (s *Spec) competesWith(other *Spec) bool {
	switch s.Channel() {
	case OverHTTP:
		beyondHTTP := other.Revoke || other.LimitsAccount()
		return s.planner() != nil && s.RateLimit == nil && !s.Revoke && other.planner() != nil && !beyondHTTP
	case OverCallback:
		return (s.Callback == Early) == (other.Callback == Early) && s.Callback != BadSignature && s.Callback != Reorder
	default:
		return s.SFTP == other.SFTP && s.SMTP == other.SMTP
	}
}
