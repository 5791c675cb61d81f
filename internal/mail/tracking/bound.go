package tracking

import (
	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/mail/mimemsg"
)

const (
	// ShortestLink is in bytes.
	ShortestLink = len("http://x ")
	longestPath  = 128 // that For adds to a base URL
)

// room is how many links and images of a mail are tracked. More would swell it past its limit.
func (u URLs) room() int { return limits.TrackingBytes / len(u) }

// MayOverflow tells, without reading it, whether a mail with at most so many links can have more than are tracked.
func MayOverflow(base string, links int) bool {
	return links >= limits.TrackingBytes/(len(base)+longestPath)
}

// Untracked counts the links and images of a whole mail that r would leave as they are, for lack of room.
func (r *Rewriter) Untracked(bodies []mimemsg.Body) int {
	count := 0
	for _, b := range bodies {
		if !b.IsHTML {
			for range textLinks(b.Text) {
				count++
			}
			continue
		}
		for tag := range startTags(b.Text) {
			if webLink(tag) != nil || r.WithImages && webImage(tag) != nil {
				count++
			}
		}
	}
	return max(count-r.URLs.room(), 0)
}
