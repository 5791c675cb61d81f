package verdict

import (
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"github.com/mockmail/mockmail/internal/mail/address"
)

var (
	spelledAt  = pattern(`\s+at\s+|\s*[(\[]at[)\]]\s*|#|＠|%40`)
	spelledDot = pattern(`\s+dot\s+|\s*[(\[]dot[)\]]\s*`)
	// introduction is what plainly stands in front of an address.
	introduction = pattern(`^(` +
		`.*\b(mailto|smtp|to|e-?mail):|` + // a scheme
		`.*(:|"| -) |` + // a label, or a name in quotes or before a dash
		`(.* )?(e-?mail( is| to)?|address is|(me|us) at|(write|send|reply) to) |` +
		` *([-*•>]|\d+[.)]) )`) // an item of a list
)

// pattern overlooks case, and is compiled when it is first needed.
func pattern(expression string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile("(?i)" + expression) })
}

// mend undoes the usual slips of syntax, and takes an address out of the marks and words around it. It drops
// nothing that may be a part of the mailbox's name, since the rest would be somebody else's. What it cannot
// mend stays invalid.
func mend(text string) string {
	text = strings.Map(visible, text)
	if !strings.Contains(text, "@") {
		text = restoreAt(text)
	}
	if _, inner, found := strings.Cut(text, " <"); found && strings.Contains(inner, "@") { // the name may have an @
		text = inner
	}
	before, after, _ := strings.Cut(text, "@")
	domain, rest := cutDomain(strings.TrimLeft(after, "@ "))
	return localPart(unwrap(before, rest)) + "@" + domain
}

// visible drops the characters that have no width, and makes all white space alike.
func visible(r rune) rune {
	switch {
	case unicode.IsSpace(r):
		return ' '
	case r > unicode.MaxASCII && unicode.Is(unicode.Cf, r):
		return -1
	}
	return r
}

// restoreAt puts the @ back where it is spelled out, or else in front of a provider's domain.
func restoreAt(text string) string {
	if spelledAt().MatchString(text) {
		return spelledDot().ReplaceAllString(spelledAt().ReplaceAllString(text, "@"), ".")
	}
	dot := max(0, strings.LastIndexByte(text, '.'))
	for _, p := range providers {
		switch local, found := strings.CutSuffix(text[:dot], p.name); {
		case !found, text[dot+1:] != p.endings[0], len(local) < 2:
		case strings.HasSuffix(local, "www."), strings.HasSuffix(local, "//"): // a web site
		case strings.HasSuffix(local, "2"): // it shares a key with the @, so this may be jo or jo2
		case p.isShort() && !strings.ContainsAny(local[len(local)-1:], ". "): // as in deliverlive.com
		default:
			return local + "@" + text[len(local):]
		}
	}
	return text
}

func isDot(r rune) bool       { return strings.ContainsRune(".,;。．", r) }
func isSeparator(r rune) bool { return r == ' ' || r == ',' || r == ';' }
func isMark(r rune) bool      { return !unicode.In(r, unicode.L, unicode.M, unicode.N) }

// tidy closes up spaces, and leaves single dots between the words.
func tidy(part string) string {
	return strings.Join(strings.FieldsFunc(strings.ReplaceAll(part, " ", ""), isDot), ".")
}

// cutDomain parts what follows the @ into the domain and the rest.
func cutDomain(text string) (domain, rest string) {
	end := len(text)
	for i, r := range text {
		if strings.ContainsRune(`<>()[]{}"'?|`, r) || isSeparator(r) && endsDomain(text[:i], text[i:]) {
			end = i
			break
		}
	}
	domain = strings.TrimRightFunc(text[:end], isMark)
	rest = text[len(domain):]
	if first, second, twice := strings.Cut(domain, "@"); twice && first == second {
		domain = first
	}
	return tidy(domain), rest
}

// endsDomain reports whether a domain is whole, and what follows is no piece of it.
func endsDomain(domain, rest string) bool {
	domain = tidy(strings.TrimRightFunc(domain, isMark))
	rest = strings.ToLower(strings.TrimFunc(rest, isSeparator))
	goesOn := strings.HasPrefix(rest, ".") || rest == "com" || rest == "net" || rest == "org" ||
		lastLabel(domain) == "co" && (rest == "m" || isCountry(rest))
	return address.ValidDomain(domain) && !goesOn
}

// Pairs of marks that can stand around an address. Those of the second kind can also be in it, as in o'brien.
var (
	brackets = []string{"<>", "()", "[]", `""`, "“”", "„“", "«»", "「」", "（）"}
	quotes   = []string{"{}", "‘’", "''", "``", "**", "__", "||"}
)

// unwrap drops the opening marks that are closed after the domain, and all that stands in front of them.
func unwrap(before, rest string) string {
	closers := strings.TrimSuffix(rest, strings.TrimLeftFunc(rest, isMark))
	for i := 0; i < len(before) && closers != ""; {
		opener, size := utf8.DecodeRuneInString(before[i:])
		opens := func(pair string) bool {
			closer, found := strings.CutPrefix(pair, string(opener))
			return found && strings.Contains(closers, closer)
		}
		startsWord := i == 0 || before[i-1] == ' ' || before[i-1] == ':'
		i += size
		if slices.ContainsFunc(brackets, opens) || startsWord && slices.ContainsFunc(quotes, opens) {
			before, i = before[i:], 0
		}
	}
	return before
}

// localPart finds the mailbox's name in what stands before the @, or returns "" if that is open to doubt. Spaces are
// taken for slips, as in the document's "fake address@gmal.com", unless the words in front are plainly something else.
func localPart(text string) string {
	if address.Valid(text + "@example.com") {
		return text
	}
	text = strings.TrimLeft(introduction().ReplaceAllString(text, ""), `<([" `)
	words := strings.FieldsFunc(text, isSeparator)
	if len(words) < 2 {
		return tidy(text)
	}
	lead, last := words[:len(words)-1], words[len(words)-1]
	named := !slices.ContainsFunc(lead, startsSmall) && startsSmall(last)
	switch {
	case (named || len(lead) > 1) && repeatsName(last, lead):
		return tidy(last)
	case named && len(lead) > 1:
		return ""
	}
	return tidy(text)
}

func startsSmall(word string) bool { return unicode.IsLower([]rune(word)[0]) }

// repeatsName reports a mailbox that is made of the name in front of it, as jo and jsmith are of Jo Smith.
func repeatsName(local string, name []string) bool {
	first, last := strings.ToLower(name[0]), strings.ToLower(name[len(name)-1])
	usual := []string{first, last, first + last, last + first, first[:1] + last, first + last[:1]}
	pieces := strings.FieldsFunc(strings.ToLower(local), func(r rune) bool { return !unicode.IsLetter(r) })
	return slices.ContainsFunc(pieces, func(p string) bool { return len(p) > 1 && slices.Contains(usual, p) })
}
