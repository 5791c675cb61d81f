package gateway

import (
	"errors"
	"maps"
	"net/http"

	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/engine/mailbox"
	"github.com/mockmail/mockmail/internal/engine/message"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/mail/tracking"
	"github.com/mockmail/mockmail/internal/simkit"
	"github.com/mockmail/mockmail/internal/simkit/controlapi"
)

// pixel is a transparent GIF of one dot.
const pixel = "GIF89a\x01\x00\x01\x00\x80\x00\x00\x00\x00\x00\xff\xff\xff" +
	"!\xf9\x04\x01\x00\x00\x00\x00,\x00\x00\x00\x00\x01\x00\x01\x00\x00\x02\x02D\x01\x00;"

// longestKeptValue leaves a large cookie out of the events.
const longestKeptValue = 2 * limits.KiB

var errNoMail = errors.New("this link belongs to no mail that is kept here")

var linkActions = map[tracking.Kind]mailbox.Action{
	tracking.Click: mailbox.Click, tracking.Open: mailbox.Open, tracking.Unsubscribe: mailbox.Unsubscribe,
	tracking.Image: mailbox.Open,
}

// track serves a rewritten link or image, a pixel or an unsubscribe link. A redirect's
// target comes from the stored mail, never from the request.
func (g *Gateway) track(x *simkit.Exchange, link tracking.Link) {
	x.Entry.Operation = string(linkActions[link.Kind])
	target, err := "", errNoMail
	if box := g.env.Sandboxes.Get(link.Sandbox); box != nil {
		x.World = box.World()
		target, err = visit(x, link)
	}
	x.SetHeader("Cache-Control", "no-store")
	switch {
	case errors.Is(err, errNoMail):
		x.Find(journal.UnknownRoute.Found("%v", err))
		x.Send(http.StatusNotFound, controlapi.ProblemType, controlapi.Fail(http.StatusNotFound, "%v", err).JSON())
	case err != nil:
		x.Find(journal.OverLimit.Found("%v", err))
		problem := controlapi.AsProblem(err)
		x.Send(problem.Status, controlapi.ProblemType, problem.JSON())
	case target != "":
		x.SetHeader("Location", tracking.Location(target))
		x.Send(http.StatusFound, "", nil)
	case link.Kind == tracking.Open:
		x.Send(http.StatusOK, "image/gif", []byte(pixel))
	default:
		x.Send(http.StatusOK, "text/plain; charset=utf-8", []byte("You are unsubscribed.\n"))
	}
}

// visit takes the lock twice, since reading a large mail for its links must not hold up the sandbox.
func visit(x *simkit.Exchange, link tracking.Link) (target string, err error) {
	var m *message.Message
	x.World.Read(func(tx *sandbox.Tx) { m = tx.Messages.Get(link.Message) })
	if m == nil {
		return "", errNoMail
	}
	if link.Kind == tracking.Click || link.Kind == tracking.Image {
		if err := x.Turn.Need(x.Request.Context(), m.Reading); err != nil {
			return "", err
		}
	}
	target, found := targetOf(m.Mail, link)
	if !found {
		return "", errNoMail
	}
	x.Entry.Vendor, x.Entry.Messages = m.Vendor, []string{m.ID}
	if x.Request.Method == http.MethodHead {
		return target, nil
	}
	step, reader := &mailbox.Step{Do: linkActions[link.Kind]}, &message.Visit{Header: readerHeader(x.Request)}
	switch step.Do {
	case mailbox.Click:
		step.Link, reader.URL = link.Number, target
	case mailbox.Unsubscribe:
		reader = nil
	}
	x.World.Do(func(tx *sandbox.Tx) {
		if tx.Messages.Get(m.ID) != m {
			return // it was evicted meanwhile
		}
		// Whoever follows a link has the mail, so one that is on its way arrives first.
		if m.WillArrive() {
			m.Hurry()
		}
		if err := m.Force(step, reader); err != nil {
			x.Find(sandbox.Impossible(m, err))
		}
	})
	return target, nil
}

// targetOf is where a link or an image leads. The pixel and the unsubscribe link lead nowhere.
func targetOf(mail message.Mail, link tracking.Link) (target string, found bool) {
	tracked, ok := mail.(message.Tracked)
	if !ok {
		return "", false
	}
	var targets []string
	switch link.Kind {
	case tracking.Click:
		targets = tracked.Links()
	case tracking.Image:
		if shown, ok := tracked.(message.TrackedImages); ok {
			targets = shown.Images()
		}
	default:
		return "", true
	}
	if link.Number >= len(targets) {
		return "", false
	}
	return targets[link.Number], true
}

func readerHeader(r *http.Request) http.Header {
	header := r.Header.Clone()
	maps.DeleteFunc(header, func(_ string, values []string) bool { return len(values[0]) > longestKeptValue })
	header.Set("Host", r.Host)
	return header
}
