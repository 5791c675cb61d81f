// Package rule is what faults and mailboxes have in common: the conditions under which one
// applies, and the window and counters with which a sandbox keeps it. Nothing here is safe for concurrent use.
package rule

import "strings"

// FirstAccount stands for a vendor's first account, whose name differs from sandbox to sandbox.
const FirstAccount = "first"

// Conditions say when a rule applies. The zero value always holds.
type Conditions struct {
	Name    string `json:"name,omitempty" doc:"For people and reports. Other mailboxes can borrow a named one with like."`
	Vendor  string `json:"vendor,omitempty" doc:"Only at this vendor."`
	Account string `json:"account,omitempty" doc:"Only for the account with this API key, user name or address; or first."`
	Sender  string `json:"sender,omitempty" doc:"Only for mail from an address that this glob covers."`
	Subject string `json:"subject,omitempty" doc:"Only for mail whose whole subject this glob covers, in any case."`

	Skip        int      `json:"skip,omitempty" min:"0" doc:"Let this many pass first."`
	Times       *int     `json:"times,omitempty" min:"1" doc:"Stop after this many hits."`
	Every       *int     `json:"every,omitempty" min:"1" doc:"Hit only each nth."`
	Probability *float64 `json:"probability,omitempty" min:"0" max:"1" doc:"Hit by chance, drawn from the seed."`
	Sequence    int      `json:"sequence,omitempty" min:"1" doc:"Which of the seed's sequences it draws from. Its id if left out."`
	From        *Moment  `json:"from,omitempty" doc:"Start of the window on the clock: a time, or a duration since the rule was set."`
	Until       *Moment  `json:"until,omitempty" doc:"End of the window, written like from."`
}

// When lets a type that embeds the conditions hand them out.
func (c *Conditions) When() *Conditions { return c }

// Counts reports whether the rule takes only some of what it covers.
func (c *Conditions) Counts() bool {
	return c.Skip > 0 || c.Times != nil || c.Every != nil || c.Probability != nil
}

// Timed reports whether the rule has a window.
func (c *Conditions) Timed() bool { return c.From != nil || c.Until != nil }

// NeedsMail reports a condition beyond the vendor and the window.
func (c *Conditions) NeedsMail() bool {
	return c.Account != "" || c.Sender != "" || c.Subject != "" || c.Counts()
}

// Includes reports that c is sure to hold whenever other does.
func (c *Conditions) Includes(other *Conditions) bool {
	return !c.Counts() && !c.Timed() &&
		Wider(c.Vendor, other.Vendor) && Wider(c.Account, other.Account) &&
		Wider(c.Sender, other.Sender) && Wider(c.Subject, other.Subject)
}

// Wider reports that a condition is left out, or is the same as another.
func Wider(condition, other string) bool { return condition == "" || condition == other }

// Mail is one mail to one recipient, as far as it is known yet.
type Mail struct{ From, To, Subject string }

// To is mails of which only the recipients are known.
func To(addresses ...string) []Mail {
	mails := make([]Mail, len(addresses))
	for i, addr := range addresses {
		mails[i].To = addr
	}
	return mails
}

// Lower is m as globs take it.
func (m Mail) Lower() Mail {
	return Mail{strings.ToLower(m.From), strings.ToLower(m.To), strings.ToLower(m.Subject)}
}
