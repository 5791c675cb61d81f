// Package shell writes commands for a shell, in which any text stays text, also when it is pasted into a terminal.
package shell

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"
)

var bare = regexp.MustCompile(`^[A-Za-z0-9_@%+:,./-]+$`)

// Unprintable reports whether a terminal may act on r, or hide it. That takes in control characters,
// line separators, the marks that turn text round, and the rune that stands for a byte which is not UTF-8.
func Unprintable(r rune) bool { return !unicode.IsGraphic(r) || r == utf8.RuneError }

// Quote makes one word of text for a POSIX shell. No word can hold a NUL.
func Quote(text string) string {
	if !strings.ContainsFunc(text, Unprintable) {
		return singleQuote(text)
	}
	// Not every sh has $'...'. A substitution drops the line ends that it ends with, so those follow it.
	start := strings.TrimRight(text, "\n")
	return `"$(` + printf(start) + `)"` + strings.Repeat("'\n'", len(text)-len(start))
}

func singleQuote(text string) string {
	if bare.MatchString(text) {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}

// printf is the command that writes text, byte for byte. The command itself is all printable.
func printf(text string) string {
	var format strings.Builder
	for rest := text; rest != ""; {
		r, size := utf8.DecodeRuneInString(rest)
		switch {
		case r == '\n':
			format.WriteString(`\n`)
		case r == '%', r == '\\':
			format.WriteString(rest[:1] + rest[:1])
		// Between double quotes, ! can recall the shell's history. A leading - would be an option.
		case Unprintable(r), r == '\'', r == '!', r == '-' && format.Len() == 0:
			for _, b := range []byte(rest[:size]) {
				fmt.Fprintf(&format, `\%03o`, b)
			}
		default:
			format.WriteRune(r)
		}
		rest = rest[size:]
	}
	return "printf '" + format.String() + "'"
}

// QuotePowerShell makes one expression of text. PowerShell takes typographic quotes for plain ones.
func QuotePowerShell(text string) string {
	var out strings.Builder
	for _, r := range text {
		switch {
		case strings.ContainsRune("'‘’‚‛", r):
			out.WriteString(string(r) + string(r))
		case Unprintable(r):
			for _, unit := range utf16.AppendRune(nil, r) {
				fmt.Fprintf(&out, "' + [char]%d + '", unit)
			}
		default:
			out.WriteRune(r)
		}
	}
	return "'" + out.String() + "'"
}

// QuoteDotenv makes one value of a line of text. Every reader takes single quotes to the letter.
// Text that has one gets double quotes, with the escapes of a shell if it needs any.
func QuoteDotenv(text string) string {
	if !strings.Contains(text, "'") {
		return singleQuote(text)
	}
	return `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`, `$`, `\$`, "`", "\\`").Replace(text) + `"`
}
