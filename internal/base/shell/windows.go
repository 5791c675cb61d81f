package shell

import (
	"regexp"
	"runtime"
	"strings"
)

// QuoteLocal makes one word of text for the shell of the system that this program runs on.
func QuoteLocal(text string) string {
	if runtime.GOOS == "windows" {
		return quoteCmd(text)
	}
	return Quote(text)
}

var (
	bareInCmd = regexp.MustCompile(`^[A-Za-z0-9_+:./\\-]+$`)
	// A program takes backslashes to the letter, except before a quote. The closing quote counts too.
	beforeQuote = regexp.MustCompile(`(\\*)("|$)`)
	// A caret before a line end joins the lines, and makes the line end after that a part of the word.
	cmdEscapes = strings.NewReplacer(`^`, `^^`, `"`, `^"`, `%`, `^%`, `!`, `^!`, `&`, `^&`, `|`, `^|`,
		`<`, `^<`, `>`, `^>`, `(`, `^(`, `)`, `^)`, "\n", "^\n\n")
)

// quoteCmd makes one word of text for Windows, where cmd reads a line first, and the program then splits it.
func quoteCmd(text string) string {
	if bareInCmd.MatchString(text) {
		return text
	}
	quoted := `"` + beforeQuote.ReplaceAllStringFunc(text, func(match string) string {
		backslashes, isQuote := strings.CutSuffix(match, `"`)
		if isQuote {
			return backslashes + backslashes + `\"`
		}
		return backslashes + backslashes
	}) + `"`
	// Between quotes, cmd still expands variables, and it takes \" for their end. So it must see no quotes at all.
	if strings.ContainsAny(text, "\"%!\n") {
		return cmdEscapes.Replace(quoted)
	}
	return quoted
}
