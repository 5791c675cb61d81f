package mimemsg

import (
	"mime"
	"regexp"
	"strings"
)

var (
	extendedParam = regexp.MustCompile(`(?i)(\b([a-z]+)\*(?:0\*)?="?)([a-z0-9_.:-]*)'`)
	sloppyParam   = regexp.MustCompile(`;\s*([\w*-]+)\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^;"]*))`)
	comment       = regexp.MustCompile(`\([^()]*\)`)
)

// mediaType reads a Content-Type or Content-Disposition. Package mime drops an
// RFC 2231 value in any charset but UTF-8, so such a value passes through it as
// bytes and is converted afterwards.
func mediaType(value string) (string, map[string]string) {
	if value == "" {
		return "", nil
	}
	charsets := map[string]string{}
	value = extendedParam.ReplaceAllStringFunc(value, func(match string) string {
		parts := extendedParam.FindStringSubmatch(match)
		charsets[strings.ToLower(parts[2])] = parts[3]
		return parts[1] + "utf-8'"
	})
	media, params, err := mime.ParseMediaType(value)
	if err != nil {
		media, _, _ = strings.Cut(value, ";")
		media = token(media)
		_, params, _ = mime.ParseMediaType("a/b" + requoted(value))
	}
	for name, charset := range charsets {
		if text, found := params[name]; found {
			params[name] = ToUTF8([]byte(text), charset)
		}
	}
	return media, params
}

// requoted mends the parameters that mail programs forgive: spaces or
// parentheses without quotes, and a name given twice.
func requoted(value string) string {
	var mended strings.Builder
	seen := map[string]bool{}
	for _, p := range sloppyParam.FindAllStringSubmatch(value, -1) {
		if name := strings.ToLower(p[1]); !seen[name] {
			seen[name] = true
			mended.WriteString("; " + name + `="` + p[2] + strings.ReplaceAll(strings.TrimSpace(p[3]), `\`, `\\`) + `"`)
		}
	}
	return mended.String()
}

// token is a header's one word, without the comments that RFC 2045 allows around it.
func token(value string) string {
	return strings.ToLower(strings.TrimSpace(comment.ReplaceAllString(value, "")))
}
