package verdict

import (
	"cmp"
	"slices"
	"strings"

	"golang.org/x/net/idna"
	"golang.org/x/net/publicsuffix"
)

func lastLabel(domain string) string { return domain[strings.LastIndexByte(domain, '.')+1:] }

// isEnding reports whether a registry gives out names under ending, as under com and co.uk.
func isEnding(ending string) bool {
	suffix, icann := publicsuffix.PublicSuffix("-." + ending) // a name in front, for rules such as *.ck
	return icann && len(suffix) >= len(ending)
}

func isCountry(ending string) bool { return len(lastLabel(ending)) == 2 && isEnding(ending) }

// hasTopLevel reports whether a lower-case domain ends in a top-level domain, or in one that is reserved for tests.
func hasTopLevel(domain string) bool {
	top := lastLabel(domain)
	if slices.Contains(commonEndings, top) || top == "test" || top == "example" || isEnding(top) {
		return true
	}
	encoded, err := idna.Punycode.ToASCII(top)
	return err == nil && encoded != top && isEnding(encoded)
}

// nearestEnding is the one of endings that typed is most likely a slip for, or "".
func nearestEnding(typed string, endings []string) (nearest string) {
	best := noSlip
	for _, ending := range endings {
		kind := slipOf(typed, ending)
		if kind < best && (kind <= nextKey || len(ending) > 2) { // any two letters are close to some country's
			best, nearest = kind, ending
		}
	}
	return nearest
}

// withCommonEnding replaces an ending that is a slip for a common one. If it is none, it returns "".
func withCommonEnding(domain string) string {
	labels := strings.Split(domain, ".")
	for name := max(1, len(labels)-2); name < len(labels); name++ {
		typed := strings.Join(labels[name:], ".")
		ending := cmp.Or(nearestEnding(typed, ownEndings(labels[name-1])), nearestEnding(typed, commonEndings))
		if ending != "" && len(typed) > 1 {
			return strings.Join(labels[:name], ".") + "." + ending
		}
	}
	return ""
}

// meantSecondLevel mends the first half of a country's ending, such as con.br. If it needs none, it returns "".
func meantSecondLevel(second, country string) string {
	if len(country) != 2 || isEnding(second+"."+country) {
		return ""
	}
	for _, meant := range []string{"com", "co"} {
		if slipOf(second, meant) <= added && isEnding(meant+"."+country) {
			return meant + "." + country
		}
	}
	return ""
}
