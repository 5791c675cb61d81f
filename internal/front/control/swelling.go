package control

import (
	"slices"
	"strings"

	"golang.org/x/net/html"

	"github.com/mockmail/mockmail/internal/base/limits"
)

const (
	repeatedBytes  = 32 * limits.MiB // the most that the parser may add to a preview
	nodeBytes      = 128             // about what it takes for an element, beside its text
	attributeBytes = 48
	mostAlike      = 3 // of identical unclosed tags, HTML repeats no more
)

var (
	formattingElements = []string{"a", "b", "big", "code", "em", "font", "i", "nobr", "s", "small",
		"strike", "strong", "tt", "u"}
	voidElements = []string{"area", "base", "br", "col", "embed", "hr", "img", "input", "link", "meta",
		"param", "source", "track", "wbr"}
	// Within these, the parser can find tags in what the tokenizer alone takes for text.
	ambiguousElements = []string{"svg", "math", "select"}
)

// swells reports whether parsing a document might add more than repeatedBytes. HTML opens an unclosed
// <b> or <font> again in each block that follows, so a few kilobytes can make millions of elements.
// The parser has no bound on that, so this assumes the worst: a repeat at every tag.
func swells(document string) bool {
	tags := unclosedTags{loose: map[string]int{}}
	total, merged, unsure := 0, 0, false
	for z := html.NewTokenizer(strings.NewReader(document)); total <= repeatedBytes; {
		switch kind := z.Next(); kind {
		case html.ErrorToken:
			return false
		case html.StartTagToken, html.SelfClosingTagToken:
			tag := z.Token()
			switch tag.Data {
			case "noscript": // the preview is parsed with scripting off
				z.NextIsNotRawText()
			case "html", "body": // each one is merged with all before it
				merged += len(tag.Attr) * attributeBytes
				total += merged
			}
			unsure = unsure || slices.Contains(ambiguousElements, tag.Data)
			tags.start(tag)
			total += tags.bytes
		case html.EndTagToken:
			tags.end(z.Token().Data)
			total += tags.bytes
		default:
			if unsure && mayHideTags(kind, string(z.Raw())) {
				return true
			}
		}
	}
	return true
}

// mayHideTags finds markup in the text of an element such as <style>, and a CDATA section that was cut at a >.
func mayHideTags(kind html.TokenType, raw string) bool {
	if kind == html.TextToken {
		return strings.Count(raw, "<") > strings.Count(raw, "< ")
	}
	return strings.HasPrefix(raw, "<![CDATA[") && !strings.HasSuffix(raw, "]]>")
}

// unclosedTags weighs the formatting elements that the parser may repeat.
type unclosedTags struct {
	bytes int
	open  []openTag
	loose map[string]int // counts, by their text, those that no end tag is sure to close
}

type openTag struct {
	name, text string
	bytes      int // 0 unless it is a formatting element
}

func (u *unclosedTags) start(tag html.Token) {
	if slices.Contains(voidElements, tag.Data) {
		return
	}
	open := openTag{name: tag.Data}
	if slices.Contains(formattingElements, tag.Data) {
		open.text = tag.String()
		open.bytes = nodeBytes + len(open.text) + len(tag.Attr)*attributeBytes
	}
	u.open, u.bytes = append(u.open, open), u.bytes+open.bytes
}

// end trusts only an end tag that matches the innermost element, since the parser may ignore any other.
func (u *unclosedTags) end(name string) {
	last := len(u.open) - 1
	if last >= 0 && u.open[last].name == name {
		u.open, u.bytes = u.open[:last], u.bytes-u.open[last].bytes
		return
	}
	for _, open := range u.open {
		u.loose[open.text]++
		if u.loose[open.text] > mostAlike {
			u.bytes -= open.bytes
		}
	}
	u.open = u.open[:0]
}
