package sp247

import (
	"html"
	"net/url"
	"path"
	"strings"

	"github.com/mockmail/mockmail/internal/lazy"
)

// The places where a mail's HTML refers to a file. Mail keeps some of them in
// Outlook's conditional comments, which an HTML tokenizer would pass over.
var (
	referringAttribute = lazy.Regexp(`(?i)\s(?:src|background|href|poster)\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s>]+))`)
	referringSet       = lazy.Regexp(`(?i)\ssrcset\s*=\s*(?:"([^"]*)"|'([^']*)')`)
	setCandidate       = lazy.Regexp(`(?:^|,)\s*([^\s,]+)`)
	referringStyle     = lazy.Regexp(`(?i)url\(\s*(?:"([^"]*)"|'([^']*)'|&quot;([^)]*?)&quot;|&#39;([^)]*?)&#39;|([^)\s]+))\s*\)`)
	notInContentID     = lazy.Regexp(`[^A-Za-z0-9._/-]`)
)

// embedAll points a document's references to files of the zip at inline parts.
func (z *archive) embedAll(document *file, text string) string {
	embed := func(reference string) string { return z.embed(document, reference) }
	text = replaceGroups(referringAttribute().FindAllStringSubmatchIndex, text, embed)
	text = replaceGroups(referringStyle().FindAllStringSubmatchIndex, text, embed)
	return replaceGroups(referringSet().FindAllStringSubmatchIndex, text, func(set string) string {
		return replaceGroups(setCandidate().FindAllStringSubmatchIndex, set, embed)
	})
}

// replaceGroups passes each group that took part in a match through change.
func replaceGroups(find func(string, int) [][]int, text string, change func(string) string) string {
	var out strings.Builder
	done := 0
	for _, match := range find(text, -1) {
		for group := 2; group < len(match); group += 2 {
			if start, end := match[group], match[group+1]; start >= 0 {
				out.WriteString(text[done:start])
				out.WriteString(change(text[start:end]))
				done = end
			}
		}
	}
	return out.String() + text[done:]
}

// embed makes the file that a reference names inline, and returns its cid: URL.
// Any other reference stays as it is.
func (z *archive) embed(document *file, reference string) string {
	name, isCID := strings.CutPrefix(html.UnescapeString(strings.TrimSpace(reference)), "cid:")
	if cut := strings.IndexAny(name, "?#"); cut >= 0 {
		name = name[:cut]
	}
	if unescaped, err := url.PathUnescape(name); err == nil {
		name = unescaped
	}
	f := z.find(path.Dir(document.path), name)
	if f == nil && !strings.Contains(name, ":") && !strings.HasPrefix(name, "//") && (isCID || path.Ext(name) != "") {
		z.dead = append(z.dead, reference)
	}
	if f == nil || f == document {
		return reference
	}
	f.Inline, f.ContentID = true, notInContentID().ReplaceAllStringFunc(f.path, func(s string) string {
		return strings.NewReplacer("%", "=", "+", "=20").Replace(url.QueryEscape(s))
	})
	return "cid:" + f.ContentID
}
