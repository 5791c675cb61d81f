package mailbox

import "math"

// LinksClicked is how many of a mail's links, from the first on, it takes to play a timeline.
func LinksClicked(timeline []Step) (n int) {
	for _, step := range timeline {
		if step.Do == Click {
			n = max(n, min(step.Link, math.MaxInt-1)+1)
		}
	}
	return n
}

// LinksClicked is the most that any mailbox could take which might decide a mail to addr. It counts no mail.
func (b Book) LinksClicked(addr string) (n int) {
	for e := range b.matches(addr) {
		r := e.story.By
		n = max(n, LinksClicked(r.Timeline))
		if r.Timeline != nil && !r.Conditional(r.Phase) {
			break
		}
	}
	return n
}
