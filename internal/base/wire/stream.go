package wire

import (
	"io"
	"unicode/utf8"
)

// WriteArray writes what JSON gives for a slice, an item at a time. W keeps its own errors.
func WriteArray[T any](w io.Writer, items []T) {
	_, _ = io.WriteString(w, "[")
	for i := range items {
		if i > 0 {
			_, _ = io.WriteString(w, ",")
		}
		_, _ = w.Write(JSON(items[i]))
	}
	_, _ = io.WriteString(w, "]")
}

// WriteText writes what JSON gives for a string, a piece at a time. W keeps its own errors.
func WriteText(w io.Writer, text string) {
	const piece = 32 << 10
	_, _ = io.WriteString(w, `"`)
	for text != "" {
		n := min(len(text), piece)
		for n < len(text) && !utf8.RuneStart(text[n]) {
			n++
		}
		quoted := JSON(text[:n])
		_, _ = w.Write(quoted[1 : len(quoted)-1])
		text = text[n:]
	}
	_, _ = io.WriteString(w, `"`)
}
