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

// commonEndings is in the order of likelihood.
var commonEndings = []string{
	"com", "net", "org", "edu", "gov", "info", "biz", "co.uk", "org.uk", "ac.uk", "com.au", "com.br", "co.jp", "co.in",
	"com.mx", "com.ar", "com.tw", "com.cn", "co.nz", "co.za",
	"de", "fr", "uk", "it", "es", "nl", "ru", "ca", "jp", "br",
}

// providers is in the order of their size, which is the order of likelihood.
var providers = []provider{
	{name: "gmail", endings: []string{"com"}},
	{name: "yahoo", abroad: true, endings: []string{
		"com", "co.uk", "co.jp", "co.in", "com.br", "com.au", "com.ar", "com.mx", "fr", "de", "es", "it", "ca",
	}},
	{name: "hotmail", abroad: true, endings: []string{"com", "co.uk", "com.br", "fr", "de", "es", "it"}},
	{name: "outlook", abroad: true, endings: []string{"com", "co.uk", "com.br", "fr", "de", "es", "it"}},
	{name: "icloud", endings: []string{"com"}},
	{name: "aol", abroad: true, endings: []string{"com", "co.uk"}},
	{name: "live", abroad: true, endings: []string{"com", "co.uk", "com.au", "fr", "de", "it", "nl"}},
	{name: "msn", endings: []string{"com"}},
	{name: "comcast", endings: []string{"net"}},
	{name: "googlemail", endings: []string{"com"}},
	{name: "ymail", endings: []string{"com"}},
	{name: "protonmail", endings: []string{"com", "ch"}},
	{name: "verizon", endings: []string{"net"}},
	{name: "sbcglobal", endings: []string{"net"}},
	{name: "yandex", abroad: true, endings: []string{"ru", "com"}},
	{name: "btinternet", endings: []string{"com"}},
	{name: "bellsouth", endings: []string{"net"}},
	{name: "earthlink", endings: []string{"net"}},
	{name: "rocketmail", endings: []string{"com"}},
	{name: "rediffmail", endings: []string{"com"}},
	{name: "orange", abroad: true, endings: []string{"fr"}},
	{name: "wanadoo", abroad: true, endings: []string{"fr"}},
}

// ownEndings are those of providers whose names are too close to others for any slip in them to be told.
func ownEndings(name string) []string {
	switch name {
	case "gmx", "web", "t-online":
		return []string{"de"}
	case "mail":
		return []string{"ru"}
	case "free", "sfr":
		return []string{"fr"}
	}
	return nil
}

// isInUse reports a name or a whole domain that is one slip from a provider's, and somebody's own all the same.
func isInUse(name string) bool {
	switch name {
	case "mail", "tmail", "umail", "uymail", "y7mail", "gomail", "gotmail", "hostmail", "cloud", "ucloud", "gail.co.in",
		"al", "ao", "alo", "aok", "apl", "sol", "zol", "life", "love", "liv", "ms", "man", "mns", "nsn":
		return true
	}
	return false
}
