// Package shell writes commands for a shell, in which any text stays text.
package shell

import (
	"maps"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"
)

var bare = regexp.MustCompile(`^[A-Za-z0-9_@%+:,./-]+$`)

// Quote makes one word of text for a POSIX shell.
func Quote(text string) string {
	if bare.MatchString(text) {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}

// QuotePowerShell makes one string of text. PowerShell takes typographic quotes for plain ones.
func QuotePowerShell(text string) string {
	for _, quote := range []string{"'", "‘", "’", "‚", "‛"} {
		text = strings.ReplaceAll(text, quote, quote+quote)
	}
	return "'" + text + "'"
}

// QuoteDotenv makes one value of a line of text. Every reader takes single quotes to the letter.
// Text that has one gets double quotes, with the escapes of a shell if it needs any.
func QuoteDotenv(text string) string {
	if !strings.Contains(text, "'") {
		return Quote(text)
	}
	return `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`, `$`, `\$`, "`", "\\`").Replace(text) + `"`
}

// Curl is the command that makes a request. A body that is not whole, or that
// no argument can carry, is left for the reader to put into a file.
func Curl(method, url string, header http.Header, body []byte, whole bool) string {
	words := []string{"curl"}
	if strings.ContainsAny(url, "[]{}") {
		words = append(words, "--globoff")
	}
	if strings.Contains(url, "/.") {
		words = append(words, "--path-as-is")
	}
	hasBody := len(body) > 0 || !whole
	switch {
	case method == http.MethodHead:
		words = append(words, "--head")
	case hasBody && method != http.MethodPost, !hasBody && method != http.MethodGet:
		words = append(words, "-X", Quote(method))
	}
	lines := []string{strings.Join(append(words, Quote(url)), " ")}
	for _, name := range slices.Sorted(maps.Keys(header)) {
		for _, value := range header[name] {
			if !slices.Contains([]string{"Content-Length", "Accept-Encoding", "Connection", "Proxy-Connection"}, name) {
				lines = append(lines, "-H "+Quote(name+": "+value))
			}
		}
	}
	if hasBody && header.Get("Content-Type") == "" {
		lines = append(lines, "-H Content-Type:") // or curl would add its own
	}
	switch {
	case !whole, !utf8.Valid(body), slices.Contains(body, 0):
		lines = append(lines, "--data-binary @body.bin")
	case hasBody:
		lines = append(lines, "--data-raw "+Quote(string(body)))
	}
	return strings.Join(lines, " \\\n  ")
}
