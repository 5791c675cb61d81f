package tracking

import (
	"iter"
	"strings"

	"golang.org/x/net/html"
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

// webURL returns the attribute of that name if it has a web URL, or nil.
func webURL(tag *html.Token, name string) *string {
	for i := range tag.Attr {
		if a := &tag.Attr[i]; a.Key == name {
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

// webLink returns the href of a tag that links to the web, or nil.
func webLink(tag *html.Token) *string {
	if tag.Data != "a" && tag.Data != "area" {
		return nil
	}
	return webURL(tag, "href")
}

// webImage returns the URL of an image on the web that a tag shows, or nil.
func webImage(tag *html.Token) *string {
	switch tag.Data {
	case "img":
		return webURL(tag, "src")
	case "body", "table", "tr", "td", "th":
		return webURL(tag, "background")
	default:
		return nil
	}
}

// startTags yields those of a document, in order.
func startTags(document string) iter.Seq[*html.Token] {
	return func(yield func(*html.Token) bool) {
		for z := html.NewTokenizer(strings.NewReader(document)); ; {
			switch z.Next() {
			case html.ErrorToken:
				return
			case html.StartTagToken, html.SelfClosingTagToken:
				if !yield(new(z.Token())) {
					return
				}
			}
		}
	}
}

// collect appends the URLs that pick finds in a document, in order.
func collect(urls []string, document string, pick func(*html.Token) *string) []string {
	for tag := range startTags(document) {
		if url := pick(tag); url != nil {
			urls = append(urls, *url)
		}
	}
	return urls
}
