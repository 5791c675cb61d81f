package verdict

import (
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/mockmail/mockmail/internal/engine/mailbox"
	"github.com/mockmail/mockmail/internal/mail/address"
)

// longestMendable leaves room for a display name around an address.
const longestMendable = 512

// Corrections lists what an invalid address may have been meant to be, the most
// likely first, without those that are undeliverable or unreachable.
func Corrections(book mailbox.Book, addr string) []string {
	return slices.DeleteFunc(candidates(addr), func(c string) bool { return Judge(book, c).dead() })
}

// BatchTimeout is how long a lookup may take in a batch.
const BatchTimeout = 15 * time.Second

// BestCorrection is the most likely correction that is verified or unknown, or "".
// It is bound for a spreadsheet, so it never starts like a formula.
func BestCorrection(book mailbox.Book, addr string) string {
	for _, c := range candidates(addr) {
		v, _ := Judge(book, c).Within(BatchTimeout)
		if (v.Result == mailbox.Verified || v.Result == mailbox.Unknown) && !strings.ContainsAny(c[:1], `=+-@"`) {
			return c
		}
	}
	return ""
}

// candidates ranks a mended address at a provider above the one at the domain as typed.
func candidates(addr string) (list []string) {
	if len(addr) > longestMendable {
		return nil
	}
	mended := addr
	if !address.Valid(addr) {
		mended = mend(addr)
	}
	local, domain := address.Split(mended)
	for _, meant := range meantDomains(strings.ToLower(domain)) {
		list = append(list, local+"@"+meant)
	}
	if mended != addr {
		list = append(list, mended)
	}
	return slices.DeleteFunc(list, func(c string) bool { return !address.Valid(c) })
}

var (
	bracketed  = regexp.MustCompile(`<([^<>]+)>`)
	spelledAt  = regexp.MustCompile(`(?i)\s+at\s+|\s*[(\[]at[)\]]\s*|#|＠`)
	repeatedAt = regexp.MustCompile(`@{2,}`)
	dots       = regexp.MustCompile(`[.,;]+`)
)

// mend undoes the usual slips of syntax. It never drops a letter.
func mend(addr string) string {
	if inner := bracketed.FindStringSubmatch(addr); inner != nil {
		addr = inner[1]
	}
	addr = standingAlone(strings.TrimPrefix(strings.TrimSpace(addr), "mailto:"))
	if !strings.Contains(addr, "@") {
		addr = restoreAt(spelledAt.ReplaceAllString(addr, "@"))
	}
	addr = repeatedAt.ReplaceAllString(strings.Join(strings.Fields(addr), ""), "@")
	local, domain := address.Split(strings.Trim(addr, "<>\u200b\ufeff"))
	tidy := func(part string) string { return strings.Trim(dots.ReplaceAllString(part, "."), ".") }
	return tidy(local) + "@" + tidy(domain)
}

// standingAlone picks a whole address out of the words around it. One word in
// front is more likely a part of it, as in the document's "fake address@gmal.com".
func standingAlone(text string) string {
	words := strings.FieldsFunc(text, func(r rune) bool { return unicode.IsSpace(r) || r == ';' || r == ',' })
	switch i := slices.IndexFunc(words, address.Valid); {
	case i < 0, i+1 < len(words) && strings.HasPrefix(words[i+1], "."),
		i+2 == len(words) && isCountry(words[i+1]) && strings.HasSuffix(words[i], ".co"):
		return text
	case i == 1:
		return text[:strings.LastIndex(text, words[i])] + words[i]
	default:
		return words[i]
	}
}

// restoreAt puts the @ back in front of a provider's domain.
func restoreAt(addr string) string {
	for _, p := range providers {
		if local, found := strings.CutSuffix(addr, p.name+"."+p.ending); found && !strings.Contains(addr, "@") {
			return local + "@" + p.name + "." + p.ending
		}
	}
	return addr
}
