package mimemsg

import (
	"errors"
	"strings"

	"github.com/smallstep/pkcs7"

	"github.com/mockmail/mockmail/internal/base/limits"
)

// Bounds on the opaque signatures of one mail. Package pkcs7 has none: it recurses as deep as its input is nested,
// copies the content at each level, and may scan the rest of its input after each value.
const (
	signedBytes  = 4 * limits.MiB
	signedLayers = 8
	berDepth     = 32
	berValues    = 10_000
)

// signedRoom is what is left of the bounds, for a mail and the signed content within it.
type signedRoom struct{ bytes, layers int }

// isSMIME reports a part that wraps the mail's content (RFC 8551). A signed file, such as invoice.pdf.p7m, does not.
func (e *entity) isSMIME(isRoot bool) bool {
	name := strings.ToLower(e.name)
	wraps := name == "smime.p7m" || name == "smime.p7z"
	switch e.media {
	case "application/pkcs7-mime", "application/x-pkcs7-mime":
		return !strings.EqualFold(e.params["smime-type"], "certs-only") && (wraps || name == "" || isRoot)
	case "application/octet-stream":
		return wraps
	}
	return false
}

// readSigned passes the content of an S/MIME part to read, or notes why it cannot. It does not check the signature.
func (s *structure) readSigned(e *entity, data []byte, read func(content *structure)) {
	s.signedRoom.bytes -= len(data)
	s.signedRoom.layers--
	switch kind := strings.ToLower(e.params["smime-type"]); {
	case strings.HasSuffix(kind, "enveloped-data"):
		s.note(Unreadable, "is encrypted with S/MIME")
		return
	case kind == "compressed-data":
		s.note(Unreadable, "is compressed with S/MIME")
		return
	case s.signedRoom.bytes < 0 || s.signedRoom.layers < 0:
		s.note(Unreadable, "has over %s or %d parts of S/MIME", limits.Size(signedBytes), signedLayers)
		return
	}
	signed, err := signedContent(data)
	if err != nil {
		s.note(Unreadable, "has an S/MIME part that cannot be opened (%.100s)", err)
		return
	}
	content := readStructure(signed)
	content.signedRoom = s.signedRoom
	read(content)
	for _, f := range content.Flaws {
		if f.Kind != Unreadable { // no vendor sees it, so it breaks nothing there
			f.Kind = Odd
		}
		s.Flaws = append(s.Flaws, Flaw{Kind: f.Kind, Text: "has signed content that " + f.Text})
	}
}

func signedContent(data []byte) ([]byte, error) {
	values := berValues
	if _, ok := skipBER(data, berDepth, &values); !ok {
		return nil, errors.New("it is damaged, or has too many values")
	}
	message, err := pkcs7.Parse(data)
	if err != nil {
		return nil, err
	}
	if len(message.Content) == 0 {
		return nil, errors.New("it is encrypted, or empty")
	}
	return message.Content, nil
}

// skipBER returns what follows the first ASN.1 value of data, if that value is whole and within the bounds.
func skipBER(data []byte, depth int, values *int) (rest []byte, ok bool) {
	const constructed, longTag, longLength = 0x20, 0x1f, 0x80
	*values--
	if len(data) < 2 || data[0]&longTag == longTag || depth == 0 || *values < 0 {
		return nil, false
	}
	tag, length, data := data[0], uint64(data[1]), data[2:]
	if length == longLength { // one value or more, and then two zeros
		data, ok = skipBER(data, depth-1, values)
		for ok && string(data[:min(2, len(data))]) != "\x00\x00" {
			data, ok = skipBER(data, depth-1, values)
		}
		return data[min(2, len(data)):], ok
	}
	if length > longLength {
		digits := int(length - longLength)
		if digits > min(4, len(data)) {
			return nil, false
		}
		length = 0
		for _, digit := range data[:digits] {
			length = length<<8 | uint64(digit)
		}
		data = data[digits:]
	}
	if length > uint64(len(data)) {
		return nil, false
	}
	ok = true
	for inner := data[:length]; ok && tag&constructed != 0 && len(inner) > 0; {
		inner, ok = skipBER(inner, depth-1, values)
	}
	return data[length:], ok
}
