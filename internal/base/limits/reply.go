package limits

import (
	"net/http"
	"slices"
	"time"

	"github.com/mockmail/mockmail/internal/base/budget"
)

// Reply writes the body of a reply, and gives up on a client that takes nothing of it for a while.
type Reply struct {
	To       http.ResponseWriter
	Patience time.Duration
}

func (r Reply) Write(body []byte) (written int, err error) {
	for piece := range slices.Chunk(body, 256*KiB) {
		// The deadline holds for the flush too. net/http lifts it before the next request.
		_ = http.NewResponseController(r.To).SetWriteDeadline(time.Now().Add(r.Patience))
		n, err := r.To.Write(piece)
		written += n
		if err != nil {
			return written, err
		}
	}
	return written, nil
}

// ReplyTo writes to a request that may have a turn for which others wait.
func ReplyTo(w http.ResponseWriter, turn *budget.Turn) Reply {
	if turn.Taken() {
		return Reply{w, budget.Stall}
	}
	return Reply{w, IdleConnection}
}
