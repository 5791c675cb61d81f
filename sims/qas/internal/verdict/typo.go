package verdict

import "strings"

// shortName is the length below which a slip makes another real name too
// often: aol and aon, live and life.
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
		// a dot is missing or astray
		case !exact && name != "" && name[0] == p.name[0] && strings.ReplaceAll(domain, ".", "") == p.name+p.ending:
		case !exact && (len(p.name) < shortName || !isSlip(name, p.name)):
			continue
		case ending == "", ending == p.ending && !exact, isWrongEnding(ending, p):
		case hasCountries(p.name) && isWrongBritishEnding(ending):
			p.ending = "co.uk"
		case hasCountries(p.name) && !exact && isCountry(ending):
			p.ending = ending
		default:
			continue
		}
		meant = append(meant, p.name+"."+p.ending)
	}
	return meant
}

// isSlip reports one swapped, missing, added or mistyped letter.
func isSlip(typed, word string) bool {
	if len(typed) > len(word)+1 || len(typed) < len(word)-1 || typed == word {
		return false
	}
	i := 0
	for i < min(len(typed), len(word)) && typed[i] == word[i] {
		i++
	}
	switch {
	case len(typed) < len(word):
		return typed[i:] == word[i+1:]
	case len(typed) > len(word):
		return typed[i+1:] == word[i:]
	case i+1 < len(word) && typed[i] == word[i+1] && typed[i+1] == word[i]:
		return typed[i+2:] == word[i+2:]
	}
	return typed[i+1:] == word[i+1:] && confusable(typed[i], word[i])
}

// confusable reports neighbours on a keyboard, and letters that look or sound
// alike. Any other letter makes a name of its own, as in grail or email.
func confusable(a, b byte) bool {
	for _, row := range []string{"qwertyuiop", "asdfghjkl", "zxcvbnm"} {
		if i, j := strings.IndexByte(row, a), strings.IndexByte(row, b); i >= 0 && j >= 0 && (i-j == 1 || j-i == 1) {
			return true
		}
	}
	for _, alike := range []string{"aeiou", "il1", "o0", "ck", "mk"} {
		if strings.IndexByte(alike, a) >= 0 && strings.IndexByte(alike, b) >= 0 {
			return true
		}
	}
	return false
}

func isWrongEnding(ending string, p provider) bool {
	if len(ending) == 2 && (len(p.name) < shortName || len(p.ending) == 2) { // it may well be that country's
		return false
	}
	return isSlip(ending, p.ending) || ending == p.ending[:1] || ending == p.ending+"."+p.ending
}

func isWrongBritishEnding(ending string) bool {
	switch ending {
	case "couk", "co.u", "co.ik", "co.ul", "co.uj", "co.ku", "co.ukk", "com.uk", "c.uk", "oc.uk":
		return true
	}
	return false
}

func isCountry(ending string) bool {
	return len(strings.TrimPrefix(strings.TrimPrefix(ending, "co."), "com.")) == 2
}

func hasCountries(name string) bool { return name == "yahoo" || name == "hotmail" || name == "outlook" }
