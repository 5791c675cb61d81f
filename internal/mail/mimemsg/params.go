package mimemsg

import (
	"mime"
	"regexp"
	"strings"
)

var (
	extendedParam = regexp.MustCompile(`(?i)(\b([a-z]+)\*(?:0\*)?="?)([a-z0-9_.:-]*)'`)
	sloppyParam   = regexp.MustCompile(`;\s*([\w*-]+)\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^;"]*))`)
	firstWord     = regexp.MustCompile(`[\w.+/-]+`)
	firstParam    = regexp.MustCompile(`^([^;=]*)[\s,]([\w*-]+\s*=)`)
	lastComment   = regexp.MustCompile(`\s*\([^()]*\)$`)
	comment       = regexp.MustCompile(`\([^()]*\)`)
)

// mediaType reads a Content-Type or Content-Disposition, and reports whether a semicolon follows its first word.
// Package mime drops an RFC 2231 value in any charset but UTF-8, so such a value passes through it as bytes and is
// converted afterwards.
func mediaType(value string) (media string, params map[string]string, separated bool) {
	if value == "" {
		return "", nil, true
	}
	charsets := map[string]string{}
	value = extendedParam.ReplaceAllStringFunc(value, func(match string) string {
		parts := extendedParam.FindStringSubmatch(match)
		charsets[strings.ToLower(parts[2])] = parts[3]
		return parts[1] + "utf-8'"
	})
	media, params, err := mime.ParseMediaType(value)
	separated = err == nil
	if err != nil {
		head, _, _ := strings.Cut(value, ";")
		head = strings.NewReplacer(" /", "/", "/ ", "/").Replace(token(head))
		media = firstWord.FindString(head)
		separated = media == head
		if !separated { // the first parameter may follow a space or a comma
			value = firstParam.ReplaceAllString(value, "$1;$2")
		}
		_, params, _ = mime.ParseMediaType("a/b" + requoted(value))
	}
	for name, charset := range charsets {
		if text, found := params[name]; found {
			params[name] = ToUTF8([]byte(text), charset)
		}
	}
	return media, params, separated
}

// requoted mends the parameters that mail programs forgive: spaces or
// parentheses without quotes, and a name given twice. A comment after a value is no part of it.
func requoted(value string) string {
	var mended strings.Builder
	seen := map[string]bool{}
	for _, p := range sloppyParam.FindAllStringSubmatch(value, -1) {
		if name := strings.ToLower(p[1]); !seen[name] {
			seen[name] = true
			bare := lastComment.ReplaceAllString(strings.TrimSpace(p[3]), "")
			mended.WriteString("; " + name + `="` + p[2] + strings.ReplaceAll(bare, `\`, `\\`) + `"`)
		}
	}
	return mended.String()
}

// token is a header's one word, without the comments that RFC 2045 allows around it.
func token(value string) string {
	return strings.ToLower(strings.TrimSpace(comment.ReplaceAllString(value, "")))
}
