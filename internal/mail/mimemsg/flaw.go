package mimemsg

import (
	"fmt"
	"slices"
)

// Kind is what a flaw means for the mail.
type Kind int

// The kinds of flaw.
const (
	Broken      Kind = iota // a mail program cannot show it as it was meant
	Malformed               // it breaks a rule of MIME, and can still be read
	BareLineEnd             // a line ends in LF or CR alone
	BadCharset              // its text is not in a charset that it names
	Odd                     // most mail programs forgive it
	Unreadable              // its reader may see text that mockmail cannot read
)

// Flaw is something wrong with a mail. Its text follows a name for the mail: "has no boundary".
type Flaw struct {
	Kind Kind
	Text string

	format string
}

// Flaws has the first flaw of each sort that reading came across.
type Flaws []Flaw

// Broken reports whether any flaw is of that kind.
func (fs Flaws) Broken() bool {
	return slices.ContainsFunc(fs, func(f Flaw) bool { return f.Kind == Broken })
}

func (fs *Flaws) note(kind Kind, format string, args ...any) {
	if !slices.ContainsFunc(*fs, func(f Flaw) bool { return f.format == format }) {
		*fs = append(*fs, Flaw{kind, fmt.Sprintf(format, args...), format})
	}
}
