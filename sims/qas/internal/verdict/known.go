package verdict

import "strings"

func isTechnicalRole(local string) bool {
	switch local {
	case "postmaster", "abuse", "spam", "hostmaster", "webmaster",
		"mailer-daemon", "noc", "root", "phishing", "usenet", "uucp":
		return true
	}
	return false
}

func isOfficeRole(local string) bool {
	switch local {
	case "sales", "support", "info", "legal", "inquiries", "enquiries", "contact", "marketing", "billing",
		"accounting", "accounts", "office", "help", "hr", "jobs", "careers", "press", "service", "orders", "admin":
		return true
	}
	return false
}

// isDisposable covers the subdomains too, which these services hand out freely.
func isDisposable(domain string) bool {
	if last := strings.LastIndexByte(domain, '.'); last > 0 {
		domain = domain[strings.LastIndexByte(domain[:last], '.')+1:]
	}
	switch domain {
	case "mailinator.com", "mailinator.net", "guerrillamail.com", "guerrillamail.net", "guerrillamail.org",
		"guerrillamailblock.com", "sharklasers.com", "grr.la", "10minutemail.com", "10minutemail.net",
		"yopmail.com", "yopmail.fr", "yopmail.net", "trashmail.com", "trashmail.net", "temp-mail.org",
		"tempmail.com", "tempr.email", "throwawaymail.com", "dispostable.com", "maildrop.cc", "mailnesia.com",
		"mailcatch.com", "getnada.com", "fakeinbox.com", "mintemail.com", "mohmal.com", "discard.email",
		"spamgourmet.com", "emailondeck.com":
		return true
	}
	return false
}

// provider is a big mail service: its name, and the ending of its main domain.
type provider struct{ name, ending string }

// providers is in the order of their size, which is the order of likelihood.
var providers = []provider{
	{"gmail", "com"}, {"yahoo", "com"}, {"hotmail", "com"}, {"outlook", "com"}, {"icloud", "com"},
	{"aol", "com"}, {"live", "com"}, {"msn", "com"}, {"comcast", "net"}, {"googlemail", "com"},
	{"protonmail", "com"}, {"verizon", "net"}, {"sbcglobal", "net"}, {"yandex", "ru"}, {"btinternet", "com"},
}

// isRealName reports a name that is one slip from a provider's and in use all the same.
func isRealName(name string) bool { return name == "mail" || name == "cloud" }
