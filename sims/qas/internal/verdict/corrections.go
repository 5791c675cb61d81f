package verdict

import (
	"slices"
	"strings"
	"time"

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
	if domain == "" {
		return nil
	}
	domain = strings.ToLower(domain)
	meant, exists := meantDomains(domain), hasTopLevel(domain)
	if meant == nil && !exists {
		list = append(list, local+"@"+withCommonEnding(domain))
	}
	for _, provider := range meant {
		list = append(list, local+"@"+provider)
	}
	if mended != addr && (exists || meant == nil) {
		list = append(list, mended)
	}
	return slices.DeleteFunc(list, func(c string) bool { return !address.Valid(c) })
}
