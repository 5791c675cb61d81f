package visible

import (
	"bytes"

	"golang.org/x/net/html/atom"
)

// element is how an HTML element lays out its text.
type element struct {
	name       atom.Atom // 0 for all that HTML does not know
	edge       gap       // between its text and the text around it
	hidden     bool
	keepsLines bool
}

func newElement(name atom.Atom, parent element) element {
	return element{
		name: name, edge: edgeOf(name),
		hidden:     parent.hidden || name == atom.Template,
		keepsLines: parent.keepsLines || name == atom.Pre || name == atom.Textarea,
	}
}

// applyStyle reads a style attribute.
func (e *element) applyStyle(style []byte) {
	for declaration := range bytes.SplitSeq(style, []byte(";")) {
		property, value, _ := bytes.Cut(declaration, []byte(":"))
		switch property = bytes.TrimSpace(property); {
		case bytes.EqualFold(property, []byte("display")):
			e.applyDisplay(keyword(value))
		case bytes.EqualFold(property, []byte("visibility")):
			e.hidden = e.hidden || keyword(value) == "hidden"
		case bytes.EqualFold(property, []byte("white-space")):
			mode := keyword(value)
			e.keepsLines = mode == "pre" || mode == "pre-wrap" || mode == "pre-line"
		}
	}
}

// keyword is a CSS value without its !important.
func keyword(value []byte) string {
	value, _, _ = bytes.Cut(value, []byte("!"))
	return string(bytes.ToLower(bytes.TrimSpace(value)))
}

func (e *element) applyDisplay(display string) {
	switch display {
	case "none":
		e.hidden = true
	case "inline":
		e.edge = noGap
	case "inline-block", "inline-flex", "inline-table":
		e.edge = min(e.edge, cell)
	case "table-cell":
		e.edge = cell
	case "block", "flex", "grid", "list-item", "table", "table-row":
		e.edge = lineBreak
	}
}

// isEndedBy reports whether a start tag ends e, whose own end tag HTML lets an author leave out.
func (e element) isEndedBy(next atom.Atom) bool {
	switch e.name {
	case atom.P:
		return edgeOf(next) >= cell && next != atom.Br && next != atom.Button
	case atom.Td, atom.Th:
		return next == atom.Td || next == atom.Th || next == atom.Tr
	case atom.Dt, atom.Dd:
		return next == atom.Dt || next == atom.Dd
	case atom.Tr, atom.Li, atom.Option:
		return next == e.name
	}
	return false
}

func edgeOf(name atom.Atom) gap {
	switch name {
	case atom.Td, atom.Th, atom.Button:
		return cell
	case atom.Sup:
		return raised
	case atom.Address, atom.Article, atom.Aside, atom.Blockquote, atom.Br, atom.Caption, atom.Center, atom.Dd,
		atom.Details, atom.Dialog, atom.Dir, atom.Div, atom.Dl, atom.Dt, atom.Fieldset, atom.Figcaption, atom.Figure,
		atom.Footer, atom.Form, atom.H1, atom.H2, atom.H3, atom.H4, atom.H5, atom.H6, atom.Header, atom.Hgroup,
		atom.Hr, atom.Legend, atom.Li, atom.Listing, atom.Main, atom.Menu, atom.Nav, atom.Ol, atom.Option, atom.P,
		atom.Plaintext, atom.Pre, atom.Section, atom.Summary, atom.Table, atom.Tbody, atom.Textarea, atom.Tfoot,
		atom.Thead, atom.Tr, atom.Ul, atom.Xmp:
		return lineBreak
	}
	return noGap
}

func isVoid(name atom.Atom) bool {
	switch name {
	case atom.Area, atom.Base, atom.Br, atom.Col, atom.Embed, atom.Hr, atom.Img, atom.Input, atom.Link, atom.Meta,
		atom.Param, atom.Source, atom.Track, atom.Wbr:
		return true
	}
	return false
}

// isNeverShown reports an element whose content is not for the reader. The tokenizer finds no tags in these.
func isNeverShown(name atom.Atom) bool {
	switch name {
	case atom.Style, atom.Script, atom.Title, atom.Iframe, atom.Noembed, atom.Noframes:
		return true
	}
	return false
}
