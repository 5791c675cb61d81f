// Package tracking rewrites a mail's links and adds its pixel, and reads the URLs that it made.
package tracking

import (
	"encoding/base64"
	"fmt"
	"strconv"
	"strings"
)

// marker starts our part of a path. Anything may come before it, which lets a
// customer choose the base URL.
const marker = "/_mockmail/track/"

const (
	pixelName       = "open.gif"
	unsubscribeName = "unsubscribe"
	imagePrefix     = "image-"
)

// URLs makes the tracking URLs of one message.
type URLs string

// For returns the URLs of a message under a base URL.
func For(base, sandbox, messageID string) URLs {
	return URLs(strings.TrimRight(base, "/") + marker + sandbox + "/" +
		base64.RawURLEncoding.EncodeToString([]byte(messageID)) + "/")
}

// Click is the URL of the nth link.
func (u URLs) Click(n int) string { return string(u) + strconv.Itoa(n) }

// Image is the URL of the nth image on the web.
func (u URLs) Image(n int) string { return string(u) + imagePrefix + strconv.Itoa(n) }

// Pixel is the URL of the image that records an open.
func (u URLs) Pixel() string { return string(u) + pixelName }

// Unsubscribe is the URL that records an unsubscribe.
func (u URLs) Unsubscribe() string { return string(u) + unsubscribeName }

// Kind is what a request for a tracking URL stands for.
type Kind int

// The kinds. The zero value is that of a malformed URL.
const (
	Click Kind = iota + 1
	Open
	Unsubscribe
	Image
)

// Link is a tracking URL taken apart.
type Link struct {
	Sandbox string
	Message string
	Kind    Kind
	Number  int // of the link that a Click follows, or of the Image
}

// Is reports whether a path is a tracking URL's, well-formed or not.
func Is(path string) bool { return strings.Contains(path, marker) }

// Parse reads the path of a tracking URL. A malformed one names no message.
func Parse(path string) (link Link, isTracking bool) {
	_, rest, isTracking := strings.Cut(path, marker)
	if !isTracking {
		return link, false
	}
	parts := strings.Split(rest, "/")
	if len(parts) != 3 {
		return link, true
	}
	id, err := base64.RawURLEncoding.DecodeString(parts[1])
	if err != nil {
		return link, true
	}
	number, isImage := strings.CutPrefix(parts[2], imagePrefix)
	switch n, err := strconv.ParseUint(number, 10, 31); {
	case err == nil && isImage:
		link.Kind, link.Number = Image, int(n)
	case err == nil:
		link.Kind, link.Number = Click, int(n)
	case parts[2] == pixelName:
		link.Kind = Open
	case parts[2] == unsubscribeName:
		link.Kind = Unsubscribe
	default:
		return link, true
	}
	link.Sandbox, link.Message = parts[0], string(id)
	return link, true
}

// Location makes a URL fit for a header, by percent-encoding what a browser would.
func Location(target string) string {
	var b strings.Builder
	for _, c := range []byte(target) {
		if c <= ' ' || c >= 0x7f || c == '<' || c == '>' || c == '"' {
			fmt.Fprintf(&b, "%%%02X", c)
		} else {
			b.WriteByte(c)
		}
	}
	return b.String()
}
