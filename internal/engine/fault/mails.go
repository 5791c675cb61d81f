package fault

import (
	"slices"

	"github.com/mockmail/mockmail/internal/engine/rule"
)

// AsksAboutMail reports that a fault might call Target.Mails for a request to a vendor.
func (s *Set) AsksAboutMail(vendor string) bool {
	return slices.ContainsFunc(s.All(), func(f *Fault) bool {
		return rule.Wider(f.Vendor, vendor) && (f.namesMail() || f.CountsMails())
	})
}

// namesMail reports a condition on a mail's recipient, sender or subject.
func (f *Fault) namesMail() bool { return f.Recipient != "" || f.Sender != "" || f.Subject != "" }
