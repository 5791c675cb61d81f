package sp247

import (
	"html"
	"net/url"
	"path"
	"regexp"
	"slices"
	"strings"
)

// The places where a mail's HTML refers to a file. Mail keeps some of them in
// Outlook's conditional comments, which an HTML tokenizer would pass over.
var (
	referringAttribute = regexp.MustCompile(
		`(?i)\s(?:src|background|href|poster)\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s>]+))`)
	referringSet   = regexp.MustCompile(`(?i)\ssrcset\s*=\s*(?:"([^"]*)"|'([^']*)')`)
	setCandidate   = regexp.MustCompile(`(?:^|,)\s*([^\s,]+)`)
	referringStyle = regexp.MustCompile(
		`(?i)url\(\s*(?:"([^"]*)"|'([^']*)'|&quot;([^)]*?)&quot;|&#39;([^)]*?)&#39;|([^)\s]+))\s*\)`)
	notInContentID = regexp.MustCompile(`[^A-Za-z0-9._/-]`)
)

// embedAll points a document's references to files of the zip at inline parts.
func (z *archive) embedAll(document *file, text string) string {
	embed := func(reference string) string { return z.embed(document, reference) }
	text = replaceGroups(referringAttribute, text, embed)
	if *z.room < 0 {
		return "" // the request is about to be refused
	}
	text = replaceGroups(referringStyle, text, embed)
	return replaceGroups(referringSet, text, func(set string) string {
		return replaceGroups(setCandidate, set, embed)
	})
}

// replaceGroups passes the group that took part in each match through change.
func replaceGroups(pattern *regexp.Regexp, text string, change func(string) string) string {
	return pattern.ReplaceAllStringFunc(text, func(match string) string {
		for group := range slices.Chunk(pattern.FindStringSubmatchIndex(match)[2:], 2) {
			if start, end := group[0], group[1]; start >= 0 {
				return match[:start] + change(match[start:end]) + match[end:]
			}
		}
		return match
	})
}

// deadShown is as many missing files as a finding has room to name.
const deadShown = 20

// embed makes the file that a reference names inline, and returns its cid: URL.
// Any other reference stays as it is. What the URL adds counts as the zip's expanding.
func (z *archive) embed(document *file, reference string) string {
	if *z.room < 0 {
		return reference
	}
	name, isCID := strings.CutPrefix(html.UnescapeString(strings.TrimSpace(reference)), "cid:")
	if cut := strings.IndexAny(name, "?#"); cut >= 0 {
		name = name[:cut]
	}
	if unescaped, err := url.PathUnescape(name); err == nil {
		name = unescaped
	}
	f := z.find(path.Dir(document.path), name)
	if f == nil && !strings.Contains(name, ":") && !strings.HasPrefix(name, "//") && (isCID || path.Ext(name) != "") &&
		len(z.dead) < deadShown && !slices.Contains(z.dead, reference) {
		z.dead = append(z.dead, reference)
	}
	if f == nil || f == document {
		return reference
	}
	if !f.Inline {
		f.Inline, f.ContentID = true, notInContentID.ReplaceAllStringFunc(f.path, func(s string) string {
			return strings.NewReplacer("%", "=", "+", "=20").Replace(url.QueryEscape(s))
		})
	}
	*z.room -= max(0, len(f.ContentID)-len(reference))
	return "cid:" + f.ContentID
}
