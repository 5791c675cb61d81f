package control

import (
	"bytes"
	"cmp"
	"encoding/base64"
	"net/http"
	"net/url"
	"path"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/net/html"

	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/mail/mimemsg"
	"github.com/mockmail/mockmail/internal/simkit/controlapi"
)

// embeddedBytes bounds a mail that shows one large image or link many times.
const embeddedBytes = 32 * limits.MiB

func preview(c *controlapi.Call) ([]byte, error) {
	web, err := webAccessOf(c)
	if err != nil {
		return nil, err
	}
	m, err := messageToRead(c)
	if err != nil {
		return nil, err
	}
	mail := mimemsg.Open(m.Mail.Source(m))
	if err := awaitReading(c, m, previewBytes(mail)); err != nil {
		return nil, err
	}
	c.Writer.Header().Set("Content-Security-Policy", web.policy())
	c.Writer.Header().Set("Referrer-Policy", "no-referrer")
	c.Writer.Header().Set("X-DNS-Prefetch-Control", "off")
	var page *html.Node
	if mail.HTML != "" || web.links {
		page = parsePage(asDocument(mail.Shown, web.links))
	}
	if page == nil {
		return []byte(preformatted(html.EscapeString(mail.Text + mail.HTML))), nil
	}
	web.learn(m, mail)
	(&cleaner{parts: mail.Parts, web: web, room: embeddedBytes}).clean(page)
	var out bytes.Buffer
	err = html.Render(&out, page)
	return out.Bytes(), err
}

// previewBytes is about what it takes to make a page of a mail that has been read.
func previewBytes(mail *mimemsg.Parsed) int {
	size := 4*(len(mail.HTML)+len(mail.Text)) + 3*nodeBytes*min(strings.Count(mail.HTML, "<"), limits.PreviewTags)
	largest := 0
	for _, p := range mail.Parts {
		if p.ContentID != "" {
			largest = max(largest, len(p.Data))
		}
	}
	return size + 4*min(largest*strings.Count(mail.HTML, "cid:"), embeddedBytes)
}

func preformatted(markup string) string {
	return `<pre style="white-space:pre-wrap;overflow-wrap:anywhere;font:14px/1.5 sans-serif">` + markup + "</pre>"
}

// asDocument puts a mail's bodies below each other.
func asDocument(bodies []mimemsg.Body, withLinks bool) string {
	documents := make([]string, len(bodies))
	for i, b := range bodies {
		switch {
		case b.IsHTML:
			documents[i] = b.Text
		case withLinks:
			documents[i] = preformatted(linked(b.Text))
		default:
			documents[i] = preformatted(html.EscapeString(b.Text))
		}
	}
	return strings.Join(documents, "")
}

// parsePage returns nil for a document that is better shown as text.
func parsePage(document string) *html.Node {
	if strings.Count(document, "<") > limits.PreviewTags || swells(document) {
		return nil
	}
	// nil if it is nested too deep
	page, _ := html.ParseWithOptions(strings.NewReader(document), html.ParseOptionEnableScripting(false))
	return page
}

type cleaner struct {
	parts []mimemsg.Part
	web   webAccess
	room  int
}

// spend takes bytes from the room, if it has them.
func (cl *cleaner) spend(bytes int) bool {
	if bytes > cl.room {
		return false
	}
	cl.room -= bytes
	return true
}

var (
	activeElements = []string{"script", "iframe", "frame", "frameset", "object",
		"embed", "link", "meta", "base", "video", "audio", "source", "svg", "math"}
	loadingAttrs = []string{"srcset", "poster", "action", "formaction", "ping", "autofocus", "target",
		"rel", "referrerpolicy", "download", "attributionsrc", "data-link"}
	cssLoad = regexp.MustCompile(`(?i)@import[^;]*;?|url\(\s*['"]?([^'")]*)['"]?\s*\)`)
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
		case a.Key == "href":
			kept = append(kept, cl.link(a.Val)...)
			continue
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

// image returns a data: URL for one that the mail itself holds, the address of one that may be loaded, or "".
func (cl *cleaner) image(reference string) string {
	if strings.HasPrefix(reference, "data:image/") {
		return reference
	}
	scheme, id, _ := strings.Cut(strings.TrimSpace(reference), ":")
	if strings.EqualFold(scheme, "http") || strings.EqualFold(scheme, "https") {
		return cl.remoteImage(reference)
	}
	if !strings.EqualFold(scheme, "cid") || id == "" {
		return ""
	}
	unescaped, _ := url.PathUnescape(id)
	for _, p := range cl.parts {
		if p.ContentID != id && p.ContentID != cmp.Or(unescaped, id) || len(p.Data) > cl.room {
			continue
		}
		if media := imageTypeOf(p); media != "" {
			cl.room -= len(p.Data)
			return "data:" + media + ";base64," + base64.StdEncoding.EncodeToString(p.Data)
		}
	}
	return ""
}

// imageTypeOf goes by the bytes where the sender did not say that a part is an image, as mail programs do.
func imageTypeOf(p mimemsg.Part) string {
	for _, media := range []string{p.Type, http.DetectContentType(p.Data)} {
		if imageType.MatchString(media) {
			return media
		}
	}
	if strings.EqualFold(path.Ext(p.Name), ".svg") {
		return "image/svg+xml"
	}
	return ""
}
