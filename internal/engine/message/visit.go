package message

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"strings"

	"github.com/mockmail/mockmail/internal/engine/mailbox"
)

// ErrNoLink marks a click on a link that the mail does not have.
var ErrNoLink = errors.New("nobody can click it")

// readerAgent is the browser of a scripted open or click that names none.
const readerAgent = "Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 " +
	"(KHTML, like Gecko) Chrome/120.0.0.0 Safari/537.36"

// firstLinks is the start of a mail's links. They are read ahead, since a scripted click
// happens under the sandbox's lock, where no mail may be read.
type firstLinks struct {
	targets []string
	all     bool // the mail has no others
}

// KnowsLinks reports that a click on any of the first n links would not have to read the mail.
func (m *Message) KnowsLinks(n int) bool {
	_, tracked := m.Mail.(Tracked)
	return !tracked || m.links.all || len(m.links.targets) >= n
}

// ReadLinks makes KnowsLinks(n) true, and returns about how many bytes that keeps.
// It is for a message that nobody else can see yet.
func (m *Message) ReadLinks(n int) (bytes int) {
	if m.KnowsLinks(n) {
		return 0
	}
	all := m.Mail.(Tracked).Links()
	m.links = firstLinks{all: len(all) <= n}
	for _, target := range all[:min(n, len(all))] {
		m.links.targets = append(m.links.targets, strings.Clone(target)) // or it would keep the whole body
		bytes += 16 + len(target)
	}
	return bytes
}

// ReadPlannedLinks is ReadLinks for the clicks that a restored message has yet to get.
func (m *Message) ReadPlannedLinks() { m.ReadLinks(mailbox.LinksClicked(m.plan)) }

// ScriptedVisit is the visit of an open or a click that no real reader makes, and nil for any other step.
// It needs no lock, and reads the mail if a link is not known.
func (m *Message) ScriptedVisit(step *mailbox.Step) (*Visit, error) {
	if step.Do != mailbox.Open && step.Do != mailbox.Click {
		return nil, nil
	}
	visit := &Visit{Header: http.Header{"User-Agent": {cmp.Or(step.UserAgent, readerAgent)}}}
	if tracked, ok := m.Mail.(Tracked); ok && step.Do == mailbox.Click {
		links := m.links.targets
		if !m.links.all && step.Link >= len(links) {
			links = tracked.Links()
		}
		if step.Link >= len(links) {
			return nil, fmt.Errorf("the mail has %d links and so no link %d: %w", len(links), step.Link, ErrNoLink)
		}
		visit.URL = links[step.Link]
	}
	return visit, nil
}
