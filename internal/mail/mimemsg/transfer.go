package mimemsg

import (
	"bytes"
	"encoding/base64"
	"encoding/hex"
)

// content undoes the transfer encoding alone, so that a file keeps its bytes. Like a mail
// program, and unlike the standard library's decoders, it reads on past a mistake.
func (e *entity) content(fs *Flaws) []byte {
	switch encoding := e.transferEncoding(); encoding {
	case "", "7bit", "8bit", "binary":
	case "base64":
		data, unpadded, damaged := fromBase64(e.body)
		if damaged {
			fs.note(Broken, "has a %s part that is not the base64 it claims to be", e.media)
		} else if unpadded {
			fs.note(Malformed, "has a %s part whose base64 is wrongly padded", e.media)
		}
		return data
	case "quoted-printable":
		data, stray := fromQuoted(e.body)
		if stray != nil {
			fs.note(Malformed, "has a %s part that claims to be quoted-printable, and has %.20q", e.media, stray)
		}
		return data
	default:
		fs.note(Broken, "has a %s part in the unknown transfer encoding %q", e.media, encoding)
	}
	return e.body
}

// fromBase64 skips what is not base64, and starts afresh after padding.
func fromBase64(text []byte) (data []byte, unpadded, damaged bool) {
	data, err := base64.StdEncoding.AppendDecode(nil, text)
	if err == nil {
		return data, false, false
	}
	text = bytes.Map(func(r rune) rune {
		switch {
		case 'A' <= r && r <= 'Z', 'a' <= r && r <= 'z', '0' <= r && r <= '9', r == '+', r == '/', r == '=':
			return r
		case r != ' ' && r != '\t' && r != '\r' && r != '\n':
			damaged = true
		}
		return -1
	}, text)
	data = data[:0]
	for len(text) > 0 {
		run, _, _ := bytes.Cut(text, []byte("="))
		rest := bytes.TrimLeft(text[len(run):], "=")
		unpadded = unpadded || len(text)-len(rest) != (len(run)+3)/4*4
		if len(run)%4 == 1 { // not enough for a byte
			run, damaged = run[:len(run)-1], true
		}
		data, _ = base64.RawStdEncoding.AppendDecode(data, run) // only its alphabet is left
		text = rest
	}
	return data, unpadded, damaged
}

// fromQuoted decodes quoted-printable. An equals sign that escapes nothing stays, and the first is returned.
func fromQuoted(text []byte) (data, stray []byte) {
	data = make([]byte, 0, len(text))
	for line := range bytes.Lines(text) {
		lineEnd := line[len(withoutEnd(line)):]
		line, soft := bytes.CutSuffix(bytes.TrimRight(line, " \t\r\n"), []byte("="))
		var odd []byte
		data, odd = appendUnescaped(data, line)
		if stray == nil {
			stray = odd
		}
		if !soft {
			data = append(data, lineEnd...)
		}
	}
	return data, stray
}

func appendUnescaped(data, text []byte) (_, stray []byte) {
	for {
		plain, rest, found := bytes.Cut(text, []byte("="))
		data = append(data, plain...)
		if !found {
			return data, stray
		}
		if decoded, _ := hex.AppendDecode(data, rest[:min(2, len(rest))]); len(decoded) > len(data) {
			data, text = decoded, rest[2:]
			continue
		}
		if stray == nil {
			stray = text[len(plain):]
		}
		data, text = append(data, '='), rest
	}
}
