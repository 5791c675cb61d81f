package explore

import (
	"fmt"
	"io"
	"os"
	"time"

	"github.com/mockmail/mockmail/internal/front/logline"
)

const (
	// logPause is the least time between two lines of progress in a log.
	logPause = 5 * time.Second
	// lineWidth fits any terminal, where a line that wraps could not be rewritten.
	lineWidth = 79
)

// progress rewrites one line in a terminal, and elsewhere adds one now and then.
type progress struct {
	out      io.Writer
	terminal bool
	last     time.Time
}

func newProgress(out io.Writer) *progress {
	p := &progress{out: out}
	if file, is := out.(*os.File); is {
		info, err := file.Stat()
		p.terminal = err == nil && info.Mode()&os.ModeCharDevice != 0
	}
	return p
}

// show tells what is being done now.
func (p *progress) show(format string, args ...any) {
	if p.terminal {
		fmt.Fprintf(p.out, "\r%-*.*s", lineWidth, lineWidth, logline.Printable(fmt.Sprintf(format, args...)))
	} else if time.Since(p.last) >= logPause {
		p.last = time.Now()
		p.say(format, args...)
	}
}

// say adds a line that stays.
func (p *progress) say(format string, args ...any) {
	p.end()
	fmt.Fprintln(p.out, "mockmail:", logline.Printable(fmt.Sprintf(format, args...)))
}

// end clears the line.
func (p *progress) end() {
	if p.terminal {
		fmt.Fprintf(p.out, "\r%*s\r", lineWidth, "")
	}
}
