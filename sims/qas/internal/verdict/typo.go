package verdict

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
)

// provider is a big mail service.
type provider struct {
	name    string
	endings []string // the main one first
	abroad  bool     // it has mailboxes under the endings of many countries
}

// isShort reports a name that a slip turns into another real name too easily: aol and aon, live and hive.
func (p *provider) isShort() bool { return len(p.name) < 5 }

// meantDomains lists the providers' domains that a lower-case domain is a slip for.
func meantDomains(domain string) (meant []string) {
	name, ending, _ := strings.Cut(domain, ".")
	if name == "" || isInUse(name) || isInUse(domain) {
		return nil
	}
	for i := range providers {
		p := &providers[i]
		var mended string
		switch {
		case name[0] != p.name[0] && name[len(name)-1] != p.name[len(p.name)-1]: // one slip cannot change both
			continue
		case name == p.name && slices.Contains(p.endings, ending):
			return nil
		case name == p.name:
			return p.at(cmp.Or(p.endingButForDots(domain), p.meantEnding(ending)))
		case p.isMistyped(name):
			mended = p.endingAfterSlip(name, ending)
		}
		if mended == "" && (strings.HasPrefix(name, p.name) || strings.HasPrefix(p.name, name)) {
			mended = p.endingButForDots(domain)
		}
		meant = append(meant, p.at(mended)...)
	}
	return meant
}

// at lists the provider's domain with that ending, if there is an ending.
func (p *provider) at(ending string) []string {
	if ending == "" {
		return nil
	}
	return []string{p.name + "." + ending}
}

func (p *provider) isMistyped(name string) bool {
	switch kind := slipOf(name, p.name); {
	case p.isShort():
		return kind <= nextKey
	case kind == added && name[1:] == p.name: // most letters in front make a name of their own, as in hicloud
		return keysTouch(name[0], name[1]) || !unicode.IsLetter(rune(name[0]))
	default:
		return kind <= added
	}
}

// endingButForDots finds the ending of a domain in which only a dot is missing or astray.
func (p *provider) endingButForDots(domain string) string {
	undotted := func(s string) string { return strings.ReplaceAll(s, ".", "") }
	letters, named := strings.CutPrefix(undotted(domain), p.name)
	for _, ending := range p.endings {
		if named && letters == undotted(ending) {
			return ending
		}
	}
	return ""
}

// endingAfterSlip is the ending that goes with a mistyped name, or "" if the domain may well be somebody else's.
func (p *provider) endingAfterSlip(name, ending string) string {
	switch {
	case ending == p.endings[0]:
		return ending
	case p.isShort() && !strings.Contains(ending, "."):
		return ""
	case slices.Contains(p.endings, ending):
		return ending
	case p.isShort(), name[0] != p.name[0] && hasTopLevel(ending):
		return ""
	}
	meant := p.meantEnding(ending)
	if meant == "" && isCountry(ending) {
		return p.in(ending)
	}
	return meant
}

// meantEnding is the provider's ending that typed is a slip for, or "".
func (p *provider) meantEnding(typed string) string {
	main := p.endings[0]
	switch second, country, twoLabels := strings.Cut(typed, "."); {
	case typed == "", typed == main[:1], typed == main+"."+main:
		return main
	case !hasTopLevel(typed):
		return nearestEnding(typed, p.endings)
	case twoLabels:
		return p.in(meantSecondLevel(second, country))
	}
	for _, ending := range p.endings { // gmail.co is no Colombian, but yandex.eu is not yandex.ru
		if len(ending) == 3 && slipOf(typed, ending) <= lookAlike {
			return ending
		}
	}
	return ""
}

// in is the provider's ending for somebody who typed that of a country.
func (p *provider) in(country string) string {
	if p.abroad || country == "" {
		return country
	}
	return p.endings[0]
}
