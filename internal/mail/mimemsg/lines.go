package mimemsg

import "bytes"

// longestLine is that of RFC 5322, without its line end.
const longestLine = 998

// CRLF gives every line the ending that mail has on the wire.
// CR CR LF, which a text file on Windows makes of CRLF, is one line end.
func CRLF(text []byte) []byte {
	lines := bytes.Count(text, []byte("\r\n"))
	if lines == bytes.Count(text, []byte("\n")) && lines == bytes.Count(text, []byte("\r")) {
		return text
	}
	out := make([]byte, 0, len(text)+len(text)/16)
	for line := range bytes.Lines(text) {
		line, ended := bytes.CutSuffix(line, []byte("\n"))
		if ended {
			line = bytes.TrimRight(line, "\r")
		}
		out = append(out, bytes.ReplaceAll(line, []byte("\r"), []byte("\r\n"))...)
		if ended {
			out = append(out, "\r\n"...)
		}
	}
	return out
}

func withoutEnd(line []byte) []byte { return bytes.TrimRight(line, "\r\n") }

// checkLines notes lines that a mail server may refuse.
func (fs *Flaws) checkLines(source []byte) {
	n, long, bare := 0, false, false
	for line := range bytes.Lines(source) {
		n++
		text := bytes.TrimSuffix(line, []byte("\r\n"))
		if !bare && bytes.ContainsAny(text, "\r\n") {
			bare = true
			fs.note(BareLineEnd, "has a bare %s in line %d, where CRLF belongs", bareEnd(text), n)
		}
		if size := len(withoutEnd(text)); !long && size > longestLine {
			long = true
			fs.note(Malformed, "has a line of %d bytes (line %d); a server may refuse more than %d",
				size, n, longestLine)
		}
	}
}

func bareEnd(text []byte) string {
	if bytes.HasSuffix(text, []byte("\n")) {
		return "LF"
	}
	return "CR"
}
