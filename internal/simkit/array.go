package simkit

import (
	"errors"
	"net/http"

	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/base/wire"
	"github.com/mockmail/mockmail/internal/engine/journal"
)

// usualReply is as far as a reply is built before its whole size is known.
const usualReply = limits.MiB

// itemFactor is how many times its size an item takes while it is written.
const itemFactor = 4

// SendArray sets a 200 reply of a JSON array between before and after. Items can
// each repeat one large mail, so they are viewed one at a time, and a reply past
// the limit is a finding and an error, for the vendor to put into its envelope.
func SendArray[T, V any](x *Exchange, before string, items []T, view func(T) V, after string) error {
	reply, size := []byte(before+"["), len(before)+len(after)+len("[]")
	add := func(i int, item []byte) {
		if i > 0 {
			reply = append(reply, ',')
		}
		reply = append(reply, item...)
	}
	added, largest, most := 0, 0, x.World.Limits().ReplyBytes()
	for i := range items {
		item := wire.JSON(view(items[i]))
		size, largest = size+len(item)+1, max(largest, len(item))
		err := x.Turn.Need(x.Request.Context(), itemFactor*largest)
		if size > most {
			err = errors.New("the reply would be over " + limits.Size(most))
		}
		if err != nil {
			x.Find(journal.OverLimit.Found("%v", err))
			return err
		} else if size <= usualReply {
			add(i, item)
			added++
		}
	}
	if added < len(items) {
		if err := x.Turn.Need(x.Request.Context(), size+itemFactor*largest); err != nil {
			x.Find(journal.OverLimit.Found("the reply would have %s: %v", limits.Size(size), err))
			return err
		}
		reply = append(make([]byte, 0, size), reply...)
	}
	for i := added; i < len(items); i++ {
		add(i, wire.JSON(view(items[i])))
	}
	x.Send(http.StatusOK, "application/json", append(reply, "]"+after...))
	return nil
}
