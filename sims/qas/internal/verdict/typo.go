package verdict

import "strings"

// shortName is the length below which a changed letter makes another real
// name too often: aol and aon, live and life.
const shortName = 5

// meantDomains lists the providers' domains that a lower-case domain is a slip for.
func meantDomains(domain string) (meant []string) {
	name, ending, _ := strings.Cut(domain, ".")
	if isRealName(name) {
		return nil
	}
	for _, p := range providers {
		exact := name == p.name
		switch {
		case ending == "" && name == p.name+p.ending: // the dot is missing
		case !exact && !isSlip(name, p.name):
			continue
		case ending == "", ending == p.ending && !exact, isWrongEnding(ending, p):
		case !exact && isCountry(ending) && hasCountries(p.name):
			p.ending = ending
		default:
			continue
		}
		meant = append(meant, p.name+"."+p.ending)
	}
	return meant
}

// isSlip reports one swapped, missing, added or wrong letter. Nobody gets the
// first letter wrong, whereas ymail and email are services of their own.
func isSlip(typed, name string) bool {
	if len(typed) > len(name)+1 || len(typed) < len(name)-1 {
		return false
	}
	i := 0
	for i < min(len(typed), len(name)) && typed[i] == name[i] {
		i++
	}
	switch {
	case len(typed) == len(name) && i+1 < len(name) && typed[i] == name[i+1] && typed[i+1] == name[i] && typed[i+2:] == name[i+2:]:
		return true
	case len(name) < shortName:
		return false
	case len(typed) < len(name):
		return typed[i:] == name[i+1:]
	case len(typed) > len(name):
		return typed[i+1:] == name[i:]
	}
	return i > 0 && i < len(name) && typed[i+1:] == name[i+1:]
}

func isWrongEnding(ending string, p provider) bool {
	switch ending {
	case "con", "cmo", "ocm", "comm", "coom", "ccom", "vom", "xom", "cim", "cpm", "clm", "c0m", "cok", "come", "com.com":
		return p.ending == "com"
	case "co", "cm", "om": // countries, but none in which these providers are at home
		return p.ending == "com" && len(p.name) >= shortName
	case "ner", "nte", "ent", "nett", "met", "ne":
		return p.ending == "net"
	}
	return false
}

func isCountry(ending string) bool {
	return len(strings.TrimPrefix(strings.TrimPrefix(ending, "co."), "com.")) == 2
}

func hasCountries(name string) bool { return name == "yahoo" || name == "hotmail" || name == "outlook" }
