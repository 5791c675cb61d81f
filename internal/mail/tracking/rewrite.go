package tracking

import (
	"strings"

	"golang.org/x/net/html"

	"github.com/mockmail/mockmail/internal/mail/mimemsg"
)

// HTMLLinks lists where a document's web links lead, in order.
func HTMLLinks(document string) []string { return collect(nil, document, webLink) }

// Links lists where the web links of a mail's bodies lead, in order.
func Links(bodies []mimemsg.Body) (links []string) {
	for _, b := range bodies {
		if b.IsHTML {
			links = collect(links, b.Text, webLink)
			continue
		}
		for start, end := range textLinks(b.Text) {
			links = append(links, b.Text[start:end])
		}
	}
	return links
}

// Images lists the images on the web that a mail's bodies show, in order.
func Images(bodies []mimemsg.Body) (images []string) {
	for _, b := range bodies {
		if b.IsHTML {
			images = collect(images, b.Text, webImage)
		}
	}
	return images
}

// Rewriter points the bodies of one mail at its tracking URLs. It numbers them as Links and Images do.
type Rewriter struct {
	URLs       URLs
	WithImages bool

	links, images int
	hasPixel      bool
}

// Body rewrites the next body. The first that is HTML gets the pixel.
func (r *Rewriter) Body(b mimemsg.Body) string {
	if !b.IsHTML {
		return r.text(b.Text)
	}
	pixel := ""
	if !r.hasPixel {
		r.hasPixel, pixel = true, `<img src="`+html.EscapeString(r.URLs.Pixel())+`" width="1" height="1" alt="">`
	}
	return edit(b.Text, r.tag, pixel)
}

// HTML rewrites the links of a mail that is one document, and adds the pixel.
func (u URLs) HTML(document string) string {
	return (&Rewriter{URLs: u}).Body(mimemsg.Body{IsHTML: true, Text: document})
}

func (r *Rewriter) full() bool { return r.links+r.images >= r.URLs.room() }

func (r *Rewriter) nextLink() string {
	r.links++
	return r.URLs.Click(r.links - 1)
}

func (r *Rewriter) tag(tag *html.Token) bool {
	if r.full() {
		return false
	}
	if href := webLink(tag); href != nil {
		*href = r.nextLink()
		return true
	}
	if src := webImage(tag); src != nil && r.WithImages {
		*src = r.URLs.Image(r.images)
		r.images++
		return true
	}
	return false
}

func (r *Rewriter) text(text string) string {
	var out strings.Builder
	done := 0
	for start, end := range textLinks(text) {
		if r.full() {
			break
		}
		out.WriteString(text[done:start] + r.nextLink())
		done = end
	}
	return out.String() + text[done:]
}
