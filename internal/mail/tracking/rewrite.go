package tracking

import (
	"regexp"
	"strings"

	"golang.org/x/net/html"

	"github.com/mockmail/mockmail/internal/base/limits"
)

// isWeb reports an http or https URL. Only those are tracked.
func isWeb(url string) bool {
	scheme, _, found := strings.Cut(url, "://")
	return found && (strings.EqualFold(scheme, "http") || strings.EqualFold(scheme, "https"))
}

// edit copies an HTML document byte for byte, except for the tags that change
// reports it has changed. Tail, if any, goes at the end of the body.
func edit(document string, change func(tag *html.Token) bool, tail string) string {
	var out strings.Builder
	out.Grow(len(document) + len(tail))
	z := html.NewTokenizer(strings.NewReader(document))
	for {
		kind := z.Next()
		raw := string(z.Raw()) // Token lower-cases the buffer in place
		switch kind {
		case html.ErrorToken:
			return out.String() + tail + raw
		case html.StartTagToken, html.SelfClosingTagToken:
			if tag := z.Token(); change(&tag) {
				raw = tag.String()
			}
		case html.EndTagToken:
			if name, _ := z.TagName(); string(name) == "body" || string(name) == "html" {
				raw, tail = tail+raw, ""
			}
		}
		out.WriteString(raw)
	}
}

// webLink returns the href of a tag that links to the web, or nil.
func webLink(tag *html.Token) *string {
	if tag.Data != "a" && tag.Data != "area" {
		return nil
	}
	for i := range tag.Attr {
		if a := &tag.Attr[i]; a.Key == "href" {
			a.Val = strings.Map(unwrapped, strings.TrimSpace(a.Val))
			if isWeb(a.Val) {
				return &a.Val
			}
			return nil
		}
	}
	return nil
}

// unwrapped drops what a browser drops from a URL that is wrapped over lines.
func unwrapped(r rune) rune {
	if r == '\n' || r == '\r' || r == '\t' {
		return -1
	}
	return r
}

// HTMLLinks lists where a document's web links lead, in order.
func HTMLLinks(document string) (links []string) {
	edit(document, func(tag *html.Token) bool {
		if href := webLink(tag); href != nil {
			links = append(links, *href)
		}
		return false
	}, "")
	return links
}

// tracks reports whether the nth link is rewritten. Those that would swell the mail past its limit are not.
func (u URLs) tracks(n int) bool { return n < limits.TrackingBytes/len(u) }

// HTML points a document's web links at u, and adds the pixel.
func (u URLs) HTML(document string) string {
	n := 0
	return edit(document, func(tag *html.Token) bool {
		href := webLink(tag)
		if href == nil || !u.tracks(n) {
			return false
		}
		*href = u.Click(n)
		n++
		return true
	}, `<img src="`+html.EscapeString(u.Pixel())+`" width="1" height="1" alt="">`)
}

// textLink ends before a sentence's punctuation, but keeps parentheses that it opened itself.
var textLink = regexp.MustCompile(
	`(?i)\bhttps?://(?:[^\s<>"()]|\([^\s<>"()]*\))*(?:[^\s<>"().,;:!?\]']|\([^\s<>"()]*\))`)

// Links lists the web links of a mail: those of its HTML body, or without one, of its plain body.
func Links(document, text string) []string {
	if document != "" {
		return HTMLLinks(document)
	}
	return textLink.FindAllString(text, -1)
}

// Text points the web addresses in plain text at u.
func (u URLs) Text(text string) string {
	n := -1
	return textLink.ReplaceAllStringFunc(text, func(link string) string {
		n++
		if !u.tracks(n) {
			return link
		}
		return u.Click(n)
	})
}
