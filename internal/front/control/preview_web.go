package control

import (
	"strconv"
	"strings"

	"golang.org/x/net/html"

	"github.com/mockmail/mockmail/internal/engine/message"
	"github.com/mockmail/mockmail/internal/mail/mimemsg"
	"github.com/mockmail/mockmail/internal/mail/tracking"
	"github.com/mockmail/mockmail/internal/simkit/controlapi"
)

// followedLinks is how many of a mail's links a preview lets its reader follow.
const followedLinks = 1000

func previewParams() []controlapi.Param {
	return []controlapi.Param{
		{Name: "links", Type: "boolean", Doc: "Let http and https links open their targets in a new tab, untracked."},
		{Name: "images", Type: "boolean", Doc: "Load images from the web, but not the tracking pixel."},
	}
}

// webAccess is what a preview may have of the web. It goes round the vendor's tracking, so that it records nothing.
type webAccess struct {
	links, images bool

	message      string
	numbers      map[string]int // of the links, as the recipient has them
	linkTargets  []string
	imageTargets []string
}

func webAccessOf(c *controlapi.Call) (w webAccess, err error) {
	if w.links, err = c.Bool("links", false); err == nil {
		w.images, err = c.Bool("images", false)
	}
	return w, err
}

// policy is what makes a preview safe. The cleaner is a second line, and spares the browser's console a complaint
// about each blocked load. No script ever runs, so sharing the origin only lets the dashboard hear of a click.
func (w *webAccess) policy() string {
	images, sandbox := "data:", "sandbox"
	if w.images {
		images += " http: https:"
	}
	if w.links {
		sandbox += " allow-same-origin allow-popups allow-popups-to-escape-sandbox"
	}
	return "default-src 'none'; img-src " + images + "; style-src 'unsafe-inline'; " +
		"form-action 'none'; base-uri 'none'; frame-ancestors 'self'; " + sandbox
}

// learn finds out where the mail's links and images lead.
func (w *webAccess) learn(m *message.Message, mail *mimemsg.Parsed) {
	w.message, w.numbers = m.ID, map[string]int{}
	if tracked, ok := m.Mail.(message.TrackedImages); ok && w.images {
		w.imageTargets = tracked.Images()
	}
	if !w.links {
		return
	}
	var links []string
	links, w.linkTargets = linksOf(m, mail)
	for n := min(len(links), len(w.linkTargets), followedLinks) - 1; n >= 0; n-- { // the first of equals wins
		w.numbers[links[n]] = n
	}
}

// unwrap drops what a browser drops from a URL.
func unwrap(url string) string {
	return strings.Join(strings.FieldsFunc(strings.TrimSpace(url), func(r rune) bool {
		return r == '\n' || r == '\r' || r == '\t'
	}), "")
}

// link returns the attributes that stand in for an href. One that cannot be followed
// still looks like a link, and shows where it would lead.
func (cl *cleaner) link(href string) []html.Attribute {
	n, known := cl.web.numbers[unwrap(href)]
	if !known || !cl.spend(2*len(cl.web.linkTargets[n])) {
		return []html.Attribute{{Key: "title", Val: href}, {Key: "href", Val: "#"}}
	}
	target := cl.web.linkTargets[n]
	return []html.Attribute{
		{Key: "title", Val: target}, {Key: "href", Val: target}, {Key: "data-link", Val: strconv.Itoa(n)},
		{Key: "target", Val: "_blank"}, {Key: "rel", Val: "noopener noreferrer"},
	}
}

// remoteImage is where an image on the web is, or "" if it is not to be loaded.
func (cl *cleaner) remoteImage(reference string) string {
	url := unwrap(reference)
	if link, tracked := tracking.Parse(url); tracked {
		if link.Kind != tracking.Image || link.Message != cl.web.message || link.Number >= len(cl.web.imageTargets) {
			return ""
		}
		url = cl.web.imageTargets[link.Number]
	}
	if !cl.web.images || tracking.Is(url) || !cl.spend(len(url)) {
		return ""
	}
	return tracking.Location(url)
}

// linked is plain text as HTML, with its web addresses as links.
func linked(text string) string {
	var out strings.Builder
	links := tracking.Links([]mimemsg.Body{{Text: text}})
	for _, link := range links[:min(len(links), followedLinks)] {
		var before string
		before, text, _ = strings.Cut(text, link)
		link = html.EscapeString(link)
		out.WriteString(html.EscapeString(before) + `<a href="` + link + `">` + link + "</a>")
	}
	return out.String() + html.EscapeString(text)
}
