package visible

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/mockmail/mockmail/internal/mail/mimemsg"
)

// Searchable is the text that a Query searches. It has a line for each way in which a mail program may show
// the mail, so that a search which finds nothing holds for every reader.
func Searchable(mail *mimemsg.Parsed) string {
	var lines []string
	for _, bodies := range [][]mimemsg.Body{mail.Shown, mail.Alternative} {
		usual, fullest := &writer{betweenCells: space}, &writer{betweenCells: space, joinsWraps: true}
		for _, body := range bodies {
			write(body, usual, fullest)
			usual.separate(lineBreak)
			fullest.separate(lineBreak)
		}
		lines = append(lines, fold(usual.String()))
		if fullest.String() != usual.String() {
			lines = append(lines, fold(fullest.String()))
		}
	}
	return strings.Join(lines, "\n")
}

// Query is text to search for, in any case and with any white space between its words.
type Query struct {
	text                 string
	startsWord, endsWord bool
}

// NewQuery returns the query for a text. White space at either end asks for the edge of a word there.
func NewQuery(text string) Query {
	collapsed := new(writer)
	collapsed.write(text, space)
	first, _ := utf8.DecodeRuneInString(text)
	last, _ := utf8.DecodeLastRuneInString(text)
	return Query{text: fold(collapsed.String()), startsWord: isSpace(first), endsWord: isSpace(last)}
}

// In reports whether the result of Searchable has the query. A query with nothing visible in it is in no text.
func (q Query) In(searchable string) bool {
	for from := 0; q.text != ""; {
		i := strings.Index(searchable[from:], q.text)
		if i < 0 {
			break
		}
		before, _ := utf8.DecodeLastRuneInString(searchable[:from+i])
		after, _ := utf8.DecodeRuneInString(searchable[from+i+len(q.text):])
		if (!q.startsWord || !continuesWord(before)) && (!q.endsWord || !continuesWord(after)) {
			return true
		}
		from += i + 1
	}
	return false
}

func continuesWord(r rune) bool { return (unicode.IsLetter(r) || unicode.IsDigit(r)) && !isUnspaced(r) }

// fold puts a writer's text on one line, with one spelling for the characters that a reader takes for the same.
func fold(text string) string { return strings.Map(foldRune, norm.NFC.String(text)) }

func foldRune(r rune) rune {
	switch r {
	case '\n':
		return ' '
	case '\u2010', '\u2011': // the hyphen, and the one that does not break
		return '-'
	case '‘', '’':
		return '\''
	case '“', '”':
		return '"'
	}
	if r < utf8.RuneSelf {
		return unicode.ToLower(r)
	}
	if isInvisible(r) {
		return -1
	}
	return unicode.ToLower(unicode.ToUpper(r)) // Greek has two small sigmas
}
