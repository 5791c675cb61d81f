package snapshot

import (
	"bytes"
	"fmt"
	"net/http"
	"strings"
)

// notSnapshot says what has been given in place of one snapshot. Callers treat it as ErrDamaged.
type notSnapshot string

func (why notSnapshot) Error() string    { return string(why) }
func (notSnapshot) Is(target error) bool { return target == ErrDamaged }

// headBytes of a file tell its kind.
const headBytes = 512

func isZip(head []byte) bool { return bytes.HasPrefix(head, []byte("PK")) }

func isTar(head []byte) bool {
	const magicAt = 257
	return len(head) > magicAt && !isZip(head) && bytes.HasPrefix(head[magicAt:], []byte("ustar"))
}

// otherArchive names the kind of an archive that is no zip, and is empty for any other file.
func otherArchive(head []byte) string {
	for magic, kind := range map[string]string{
		"\x1f\x8b": "gzip or .tar.gz", "BZh": "bzip2", "\xfd7zXZ": "xz", "\x28\xb5\x2f\xfd": "Zstandard",
		"7z\xbc\xaf": "7z", "Rar!": "RAR",
	} {
		if bytes.HasPrefix(head, []byte(magic)) {
			return kind
		}
	}
	if isTar(head) {
		return "tar"
	}
	return ""
}

func noZipBut(kind string) error { return notSnapshot("the snapshot is no zip file but " + kind) }

// whyNoZip explains a file that cannot be read as a zip.
func whyNoZip(head []byte) error {
	archive, media := otherArchive(head), http.DetectContentType(head)
	switch {
	case len(head) == 0:
		return fmt.Errorf("%w: it is empty, and so no zip file; the download or the save has failed", ErrDamaged)
	case archive != "":
		return noZipBut("a " + archive + " archive; unpack it, and name what comes out")
	case bytes.HasPrefix(head, []byte("\xff\xfeP\x00K\x00")):
		return fmt.Errorf("%w: it has been turned into UTF-16 text, as PowerShell's > does; "+
			"save it again, and give the command the file's name", ErrDamaged)
	case strings.HasPrefix(media, "text/html"):
		return noZipBut("an HTML page, such as a login page; download it again, signed in")
	case strings.HasPrefix(media, "text/") && !isZip(head):
		return noZipBut(fmt.Sprintf("text, which starts with %.80q", head))
	}
	return fmt.Errorf("%w: it is no zip file, or has been cut short", ErrDamaged)
}
