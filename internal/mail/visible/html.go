package visible

import (
	"bytes"
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"
)

// maxDepth is how many open elements are remembered. Browsers stop nesting there too.
const maxDepth = 512

// htmlReader passes the text of a document to its writers.
type htmlReader struct {
	usual, fullest *writer

	open      []element
	openCount map[atom.Atom]int // so that an end tag that closes nothing costs no search
}

func (h *htmlReader) read(document string) {
	h.openCount = map[atom.Atom]int{}
	for z := html.NewTokenizer(strings.NewReader(document)); ; {
		switch kind := z.Next(); kind {
		case html.ErrorToken:
			return
		case html.TextToken:
			h.text(z.Text())
		case html.StartTagToken, html.SelfClosingTagToken:
			h.start(z, kind == html.SelfClosingTagToken)
		case html.EndTagToken:
			name, _ := z.TagName()
			h.end(atom.Lookup(name))
		case html.CommentToken:
			h.comment(z.Raw())
		}
	}
}

func (h *htmlReader) innermost() element {
	if len(h.open) == 0 {
		return element{}
	}
	return h.open[len(h.open)-1]
}

func (h *htmlReader) text(data []byte) {
	parent, lineEnd := h.innermost(), wrap
	if isNeverShown(parent.name) {
		return
	}
	if parent.keepsLines {
		lineEnd = lineBreak
	}
	text := string(data)
	h.fullest.write(text, lineEnd)
	if !parent.hidden {
		h.usual.write(text, lineEnd)
	}
}

func (h *htmlReader) start(z *html.Tokenizer, selfClosing bool) {
	tag, hasAttributes := z.TagName()
	name := atom.Lookup(tag)
	for h.innermost().isEndedBy(name) {
		h.pop()
	}
	e, label := newElement(name, h.innermost()), ""
	for more := hasAttributes; more; {
		var key, value []byte
		key, value, more = z.TagAttr()
		switch key := atom.Lookup(key); {
		case key == atom.Hidden:
			e.hidden = true
		case key == atom.Style:
			e.applyStyle(value)
		case key == atom.Alt, key == atom.Value && name == atom.Input:
			label = string(value)
		}
	}
	h.separate(e)
	h.fullest.write(label, space)
	// Mail programs run no scripts, and a <title/> must not take the rest of the mail for its text.
	if name == atom.Noscript || selfClosing {
		z.NextIsNotRawText()
	}
	if !selfClosing && !isVoid(name) && (len(h.open) < maxDepth || isNeverShown(name)) {
		h.open = append(h.open, e)
		h.openCount[name]++
	}
}

func (h *htmlReader) end(name atom.Atom) {
	if h.openCount[name] == 0 {
		h.separate(newElement(name, h.innermost()))
		return
	}
	for closed := false; !closed; {
		closed = h.pop() == name
	}
}

func (h *htmlReader) pop() atom.Atom {
	e := h.innermost()
	h.open = h.open[:len(h.open)-1]
	h.openCount[e.name]--
	h.separate(e)
	return e.name
}

// separate marks an edge of an element.
func (h *htmlReader) separate(e element) {
	h.fullest.separate(e.edge)
	if !e.hidden {
		h.usual.separate(e.edge)
	}
}

// comment reads the HTML in a conditional comment, which only Outlook shows. Comments within that are skipped.
func (h *htmlReader) comment(raw []byte) {
	if h.usual == nil || h.fullest == nil || !bytes.HasPrefix(raw, []byte("<!--[if")) {
		return
	}
	if _, content, found := bytes.Cut(raw, []byte("]>")); found {
		(&htmlReader{fullest: h.fullest}).read(string(content))
	}
}
