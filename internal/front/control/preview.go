package control

import (
	"bytes"
	"encoding/base64"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/net/html"

	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/mail/mimemsg"
	"github.com/mockmail/mockmail/internal/simkit/controlapi"
)

// previewPolicy is what makes a preview safe. The cleaning below is a second
// line, and spares the browser's console a complaint about each blocked load.
const previewPolicy = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; " +
	"form-action 'none'; base-uri 'none'; frame-ancestors 'self'; sandbox"

// embeddedBytes bounds a mail that shows one large image many times.
const embeddedBytes = 32 * limits.MiB

func preview(c *controlapi.Call) ([]byte, error) {
	raw, err := source(c)
	if err != nil {
		return nil, err
	}
	c.Writer.Header().Set("Content-Security-Policy", previewPolicy)
	mail := mimemsg.Parse(raw)
	page := parsePage(mail.HTML)
	if page == nil {
		return []byte(`<pre style="white-space:pre-wrap;font:14px/1.5 sans-serif">` +
			html.EscapeString(mail.Text+mail.HTML) + "</pre>"), nil
	}
	(&cleaner{parts: mail.Parts, room: embeddedBytes}).clean(page)
	var out bytes.Buffer
	err = html.Render(&out, page)
	return out.Bytes(), err
}

// parsePage returns nil for a document that is better shown as text.
func parsePage(document string) *html.Node {
	if document == "" || strings.Count(document, "<") > limits.PreviewTags {
		return nil
	}
	// nil if it is nested too deep
	page, _ := html.ParseWithOptions(strings.NewReader(document), html.ParseOptionEnableScripting(false))
	return page
}

type cleaner struct {
	parts []mimemsg.Part
	room  int
}

var (
	activeElements = []string{"script", "iframe", "frame", "frameset", "object",
		"embed", "link", "meta", "base", "video", "audio", "source", "svg", "math"}
	loadingAttrs = []string{"srcset", "poster", "action", "formaction", "ping", "autofocus", "target"}
	cssLoad      = regexp.MustCompile(`(?i)@import[^;]*;?|url\(\s*['"]?([^'")]*)['"]?\s*\)`)
)

func (cl *cleaner) clean(n *html.Node) {
	for _, child := range slices.Collect(n.ChildNodes()) {
		switch {
		case child.Type == html.ElementNode && slices.Contains(activeElements, child.Data):
			n.RemoveChild(child)
		case child.Type == html.TextNode && n.Data == "style":
			child.Data = cl.css(child.Data)
		default:
			cl.clean(child)
		}
	}
	var kept []html.Attribute
	for _, a := range n.Attr {
		switch {
		case strings.HasPrefix(a.Key, "on"), slices.Contains(loadingAttrs, a.Key):
			continue
		case a.Key == "href": // it still looks like a link, and shows where it would lead
			kept = append(kept, html.Attribute{Key: "title", Val: a.Val})
			a.Val = "#"
		case a.Key == "style":
			a.Val = cl.css(a.Val)
		case a.Key == "src", a.Key == "background":
			a.Val = cl.image(a.Val)
			if a.Val == "" {
				continue
			}
		}
		kept = append(kept, a)
	}
	n.Attr = kept
}

func (cl *cleaner) css(text string) string {
	return cssLoad.ReplaceAllStringFunc(text, func(match string) string {
		if match[0] == '@' {
			return ""
		}
		if data := cl.image(cssLoad.FindStringSubmatch(match)[1]); data != "" {
			return "url(" + data + ")"
		}
		return "none"
	})
}

var imageType = regexp.MustCompile(`^image/[\w.+-]+$`)

// image returns a data: URL for one that the mail itself holds, or "".
func (cl *cleaner) image(reference string) string {
	if strings.HasPrefix(reference, "data:image/") {
		return reference
	}
	id, isPart := strings.CutPrefix(reference, "cid:")
	id, _ = url.PathUnescape(id)
	for _, p := range cl.parts {
		if isPart && p.ContentID == id && imageType.MatchString(p.Type) && len(p.Data) <= cl.room {
			cl.room -= len(p.Data)
			return "data:" + p.Type + ";base64," + base64.StdEncoding.EncodeToString(p.Data)
		}
	}
	return ""
}
