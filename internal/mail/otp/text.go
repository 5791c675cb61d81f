package otp

import (
	"regexp"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// text is a mail's subject and visible text, with a line for each block.
type text struct {
	written string
	lower   string // in small letters, with the same offsets
}

type patternSet struct {
	address, abbreviation, missingSpace, stars, cells, run, sentenceEnd, aside, nextGroup, consonants *regexp.Regexp
}

// patterns are compiled when the first mail is read, and not at the program's start.
var patterns = sync.OnceValue(func() (p patternSet) {
	p.address = regexp.MustCompile(`(?:https?://|www\.)[!-~]*[\w/=]|[\w.+-]+@[\w-]+(?:\.[\w-]+)+`)
	p.abbreviation = regexp.MustCompile(`\b(?:(Inc|Ltd|Corp|Co)\. ([a-z])|(Rs)\. ?(\d))`)
	p.missingSpace = regexp.MustCompile(`(\d\.)([A-Z][a-z])`)
	p.stars = regexp.MustCompile(`\w*\*{2,}\w*`)
	p.cells = regexp.MustCompile(`(?m)^(?:[A-Z\d](?:\n(?:-\n)?[A-Z\d]){3,}|` +
		`\d\d(?:\n(?:-\n)?\d\d){2,}|\d{3}\n(?:-\n)?\d{3}|\d{4}\n-\n\d{4})$`)
	p.run = regexp.MustCompile(`\b[A-Z\d](?: (?:- )?[A-Z\d]){3,}\b|\b\d+(?:(?: - |[ .,:/-])\d+)+\b|\w+(?:[.,/-]\w+)*`)
	p.sentenceEnd = regexp.MustCompile(`[.!?;](?:\s|$)|[。!?;\n]`)
	p.aside = regexp.MustCompile(`^ ?\([\pL -]*$`)
	p.nextGroup = regexp.MustCompile(`^ ([A-Z][A-Z\d]{3,4})\b`)
	p.consonants = regexp.MustCompile(`[^AEIOUY -]{3}`)
	return p
})

func newText(subject, body string) text {
	// NFKC gives the usual digits and punctuation for the wide ones of Chinese and Japanese.
	written := strings.ReplaceAll(subject+".\n"+start(body, textRead), "，", ", ")
	written = strings.Map(plainRune, dropMasked(norm.NFKC.String(written)))
	written = patterns().address.ReplaceAllString(written, "address")
	written = patterns().abbreviation.ReplaceAllString(written, "$1$3 $2$4")
	written = patterns().missingSpace.ReplaceAllString(written, "$1 $2")
	written = patterns().cells.ReplaceAllStringFunc(written, strings.NewReplacer("\n-\n", " ", "\n", " ").Replace)
	written = unwrap(written)
	return text{written, strings.Map(lowerOfSameSize, written)}
}

// dropMasked puts a word in place of a number that stars hide in part, such as 48****13 or ****2913.
// Stars that give emphasis come in pairs, and not between digits.
func dropMasked(written string) string {
	var out strings.Builder
	for line := range strings.Lines(written) {
		isUnpaired := len(patterns().stars.FindAllStringIndex(line, 2)) == 1
		out.WriteString(patterns().stars.ReplaceAllStringFunc(line, func(word string) string {
			before, after := word[:strings.IndexByte(word, '*')], word[strings.LastIndexByte(word, '*')+1:]
			if before+after != "" && isDigits(before+after) && (isUnpaired || before != "" && after != "") {
				return "hidden"
			}
			return word
		}))
	}
	return out.String()
}

// plainRune drops emoji and the marks of emphasis in plain text, and gives one spelling to dashes
// and apostrophes.
func plainRune(r rune) rune {
	switch {
	case r == '*', r == '`', unicode.Is(unicode.Variation_Selector, r):
		return -1
	case r == '~', unicode.Is(unicode.So, r) && !strings.ContainsRune("©●☎📞", r): // those are in signs
		return ' '
	case r == '’':
		return '\''
	case unicode.Is(unicode.Pd, r):
		return '-'
	}
	return r
}

func lowerOfSameSize(r rune) rune {
	if lower := unicode.ToLower(r); utf8.RuneLen(lower) == utf8.RuneLen(r) {
		return lower
	}
	return r
}

// unwrap joins a line to the next if it breaks off within a sentence, and drops lines that are only decoration.
func unwrap(written string) string {
	const wrappedAt = 60
	var out strings.Builder
	previous := ""
	for line := range strings.SplitSeq(written, "\n") {
		if !strings.ContainsFunc(line, isLetterOrDigit) {
			continue
		}
		line = strings.Trim(line, " >|=")
		if heading, isMarkdown := strings.CutPrefix(strings.TrimLeft(line, "#"), " "); isMarkdown {
			line = heading
		}
		first, _ := utf8.DecodeRuneInString(line)
		last, _ := utf8.DecodeLastRuneInString(previous)
		goesOn := unicode.IsLower(first) || len(previous) >= wrappedAt && unicode.IsLetter(first)
		if isWordLetter(last) && goesOn && strings.Contains(line, " ") {
			out.WriteByte(' ')
		} else {
			out.WriteByte('\n')
		}
		out.WriteString(line)
		previous = line
	}
	return out.String()
}

func isLetterOrDigit(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }

// firstSentence is s up to where a sentence or a line ends.
func firstSentence(s string) string {
	if end := patterns().sentenceEnd.FindStringIndex(s); end != nil {
		return s[:end[0]]
	}
	return s
}

// lastSentence is s from where a sentence or a line last ended.
func lastSentence(s string) string {
	if ends := patterns().sentenceEnd.FindAllStringIndex(s, -1); ends != nil {
		return s[ends[len(ends)-1][1]:]
	}
	return s
}

func firstLine(s string) string {
	line, _, _ := strings.Cut(s, "\n")
	return line
}

func lastLine(s string) string { return s[strings.LastIndexByte(s, '\n')+1:] }
