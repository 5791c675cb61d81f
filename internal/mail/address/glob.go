package address

import (
	"strings"
	"unicode/utf8"
)

// Pattern is a glob over addresses: * is any run of characters, ? is one, and
// case does not count. Nothing else is special, since [ and / occur in addresses.
type Pattern string

// Compile prepares a glob for matching.
func Compile(glob string) Pattern { return Pattern(strings.ToLower(glob)) }

// Literal reports whether p has no wildcard.
func (p Pattern) Literal() bool { return !strings.ContainsAny(string(p), "*?") }

// Match reports whether p covers addr.
func (p Pattern) Match(addr string) bool { return p.MatchLower(strings.ToLower(addr)) }

// MatchLower is Match for an address that is in lower case already.
func (p Pattern) MatchLower(s string) bool {
	// On a mismatch only the last * needs to take more, so no input is slow.
	pi, si, star, mark := 0, 0, -1, 0
	for si < len(s) {
		switch {
		case pi < len(p) && p[pi] == '*':
			if pi == len(p)-1 {
				return true
			}
			star, mark = pi, si
			pi++
		case pi < len(p) && p[pi] == '?':
			_, size := utf8.DecodeRuneInString(s[si:])
			pi, si = pi+1, si+size
		case pi < len(p) && p[pi] == s[si]:
			pi, si = pi+1, si+1
		case star >= 0:
			_, size := utf8.DecodeRuneInString(s[mark:])
			mark += size
			pi, si = star+1, mark
		default:
			return false
		}
	}
	return strings.Trim(string(p[pi:]), "*") == ""
}

// Glob is a Pattern for the hot path. Most texts lack its longest plain run, which is quick to find out.
type Glob struct {
	pattern Pattern
	needs   string
}

// NewGlob prepares a glob for matching.
func NewGlob(glob string) Glob {
	g := Glob{pattern: Compile(glob)}
	for run := range strings.FieldsFuncSeq(string(g.pattern), func(r rune) bool { return r == '*' || r == '?' }) {
		if len(run) > len(g.needs) {
			g.needs = run
		}
	}
	return g
}

// Allows reports whether g covers a text in lower case. The empty glob asks nothing, and so allows all.
func (g *Glob) Allows(s string) bool {
	return g.pattern == "" || strings.Contains(s, g.needs) && g.pattern.MatchLower(s)
}
