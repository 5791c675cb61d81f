package tracking

import (
	"iter"
	"regexp"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"
)

var textLinkStart = regexp.MustCompile(`(?i)\bhttps?://`)

// textLinks yields where each web address in plain text starts and ends.
func textLinks(text string) iter.Seq2[int, int] {
	return func(yield func(start, end int) bool) {
		for done := 0; ; {
			scheme := textLinkStart.FindStringIndex(text[done:])
			if scheme == nil {
				return
			}
			start, rest := done+scheme[0], done+scheme[1]
			// A link ends before a sentence's punctuation.
			done = rest + len(strings.TrimRight(text[rest:rest+linkLength(text[rest:])], ".,;:!?'*"))
			if done > rest && !yield(start, done) {
				return
			}
		}
	}
}

// linkLength is how much of text can belong to a link. It keeps the brackets that it both opens and closes.
func linkLength(text string) int {
	opened, previous, unspaced := -1, '/', false
	for i, r := range text {
		opens, closes := r == '(' || r == '[', r == ')' || r == ']'
		// Chinese, Japanese and Thai go on without a space. In a link, such a word starts after a separator.
		sentence := isUnspaced(r) && !unspaced && !strings.ContainsRune("/.?=&#:-_+~@([", previous)
		if !inLink(r) || sentence && !goesOn(text[i:]) || opens && opened >= 0 || closes && opened < 0 {
			text = text[:i]
			break
		}
		if opens {
			opened = i
		} else if closes {
			opened = -1
		}
		previous, unspaced = r, isUnspaced(r) || unspaced && r != '/' && r != '='
	}
	if opened >= 0 {
		return opened
	}
	return len(text)
}

var urlTail = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^[\pL\pN_-]+(?:/|\.[a-z][a-z0-9]{1,3}\b|[?&][\w-]+=)`)
})

// goesOn reports a word that more of a URL follows, such as a file's ending or a parameter.
func goesOn(text string) bool { return urlTail().MatchString(text[:min(len(text), 200)]) }

func inLink(r rune) bool {
	if r < utf8.RuneSelf {
		return r > ' ' && r != unicode.MaxASCII && !strings.ContainsRune("<>\"`", r)
	}
	return unicode.In(r, unicode.L, unicode.M, unicode.N) || r == '・' // which joins the parts of a Japanese name
}

func isUnspaced(r rune) bool {
	return r == '・' || r >= utf8.RuneSelf &&
		unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Hangul, unicode.Thai)
}
