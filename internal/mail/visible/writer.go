package visible

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// gap is what stands between two pieces of text. Where several meet, the greatest counts.
type gap uint8

const (
	noGap  gap = iota
	raised     // around a superscript, which may be a footnote's number
	wrap       // a line end that only keeps lines short
	space
	cell
	lineBreak
)

// writer collects text with its white space collapsed. A nil writer discards it.
type writer struct {
	betweenCells gap
	joinsWraps   bool // a wrap is no space in a script that is written without spaces

	text    strings.Builder
	last    rune
	pending gap
}

func (w *writer) String() string { return w.text.String() }

func (w *writer) separate(g gap) {
	if w == nil {
		return
	}
	switch {
	case g == cell:
		g = w.betweenCells
	case g == raised && w.betweenCells == lineBreak:
		g = space
	case g == raised:
		g = noGap
	}
	w.pending = max(w.pending, g)
}

// write adds text, in which a line end stands for the given gap.
func (w *writer) write(text string, lineEnd gap) {
	if w == nil {
		return
	}
	for _, r := range text {
		switch {
		case ' ' < r && r < unicode.MaxASCII:
			w.writeRune(r)
		case r == '\n' || r == '\r':
			w.separate(lineEnd)
		case isSpace(r):
			if w.pending != wrap { // the indentation of a wrapped line belongs to the wrap
				w.separate(space)
			}
		case !isInvisible(r), w.isShapedBy(r):
			w.writeRune(r)
		}
	}
}

func (w *writer) writeRune(r rune) {
	switch {
	case w.pending == noGap, w.text.Len() == 0:
	case w.pending == lineBreak:
		w.text.WriteByte('\n')
	case w.pending == wrap && w.joinsWraps && (isUnspaced(w.last) || isUnspaced(r)):
	default:
		w.text.WriteByte(' ')
	}
	w.text.WriteRune(r)
	w.last, w.pending = r, noGap
}

// isShapedBy reports an invisible character that changes the look of the last one, as in emoji and in Persian.
func (w *writer) isShapedBy(r rune) bool {
	return w.pending == noGap && w.last >= utf8.RuneSelf &&
		unicode.In(r, unicode.Join_Control, unicode.Variation_Selector)
}

// isSpace includes the empty Braille pattern, with which senders pad the text that an inbox shows.
func isSpace(r rune) bool { return unicode.IsSpace(r) || r == '\u2800' }

// isInvisible reports a character that takes no room, such as a soft hyphen or a zero-width space.
func isInvisible(r rune) bool {
	return unicode.In(r, unicode.Cc, unicode.Cf, unicode.Variation_Selector, unicode.Other_Default_Ignorable_Code_Point)
}

// isUnspaced reports a character of Chinese, Japanese or Thai, or their punctuation.
func isUnspaced(r rune) bool {
	return r >= utf8.RuneSelf && (unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Thai) ||
		strings.ContainsRune("ー、。，：！？「」【】（）", r))
}
