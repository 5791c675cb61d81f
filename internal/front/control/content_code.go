package control

import (
	"regexp"
	"slices"
	"strings"
	"sync"

	"golang.org/x/net/html"

	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/mail/mimemsg"
)

// codeSearched is how much of each body is searched for a one-time code.
const codeSearched = 128 * limits.KiB

// codePatterns have the code as their one group. They want words that call it one, since most numbers are none.
var codePatterns = sync.OnceValue(func() []*regexp.Regexp {
	const (
		named = `(?i:\b(?:(?:verification|confirmation|security|log-?in|sign[- ]?in|access|one[- ]time|` +
			`authentication|activation|reset|2FA) (?:code|pin)|one[- ]time password|passcode|OTP)\b|` +
			`驗證碼|验证码|認証コード|確認コード)`
		hinted = `(?i:\b(?:your|this|following) (?:code|pin)\b)`
		// The code follows at once, or after a few words that end in a colon, an "is" or a line's end.
		gap    = `(?:[^\d#©]{0,60}?(?:[:：\n]|\bis\b|[是為为は]))??\s*`
		digits = `\d{3}[ -]\d{3}|\d{4,8}`
		end    = `(?:$|[^\w.,:/@%-]|[.,](?:$|\s))`
	)
	return []*regexp.Regexp{
		regexp.MustCompile(named + gap + `(` + digits + `|[A-Z\d]{6,8})` + end),
		regexp.MustCompile(hinted + gap + `(` + digits + `)` + end),
		regexp.MustCompile(`(?:^|\s)(` + digits + `) is your (?:\pL+ ){0,2}?(?:` + named + `)`),
	}
})

// notACode is a year, a word, or a number that the words before it give another meaning.
var notACode = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?i)\b(?:19|20)\d\d\W*$|^\D*$|` +
		`\b(?:order|invoice|ticket|account|customer|call|phone)(?: number| no\.| id)?(?: is)?\W*\w*\d[\w -]*\W*$`)
})

// oneTimeCode is the first that the mail clearly has, or "".
func oneTimeCode(mail *mimemsg.Parsed) string {
	texts := []string{mail.Subject, visibleText(mail.HTML[:min(len(mail.HTML), codeSearched)]), mail.Text}
	for _, text := range texts {
		text = text[:min(len(text), codeSearched)]
		for _, pattern := range codePatterns() {
			for _, match := range pattern.FindAllStringSubmatch(text, 10) {
				if !notACode().MatchString(match[0]) && !notACode().MatchString(match[1]) {
					return match[1]
				}
			}
		}
	}
	return ""
}

var blockElements = []string{"p", "div", "br", "td", "th", "tr", "li", "h1", "h2", "h3", "h4", "pre"}

// visibleText has a line for each block of a document.
func visibleText(document string) string {
	var text strings.Builder
	hidden := false
	for z := html.NewTokenizer(strings.NewReader(document)); z.Next() != html.ErrorToken; {
		switch token := z.Token(); {
		case token.Type == html.TextToken && !hidden:
			text.WriteString(strings.ReplaceAll(token.Data, "\n", " "))
		case token.Type == html.TextToken:
		case token.Data == "style", token.Data == "script", token.Data == "title":
			hidden = token.Type == html.StartTagToken
		case slices.Contains(blockElements, token.Data):
			text.WriteByte('\n')
		}
	}
	var lines []string
	for line := range strings.Lines(text.String()) {
		if words := strings.Fields(line); len(words) > 0 {
			lines = append(lines, strings.Join(words, " "))
		}
	}
	return strings.Join(lines, "\n")
}
