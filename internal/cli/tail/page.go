package tail

import (
	"encoding/json"
	"math"
	"strconv"

	"github.com/mockmail/mockmail/internal/simkit/controlapi"
)

const (
	everything = math.MaxInt32
	firstLimit = 16
)

// item is an entry of a list, both decoded and as it came.
type item[T any] struct {
	value T
	raw   json.RawMessage
}

func (i *item[T]) UnmarshalJSON(data []byte) error {
	i.raw = append(i.raw, data...)
	return json.Unmarshal(data, &i.value)
}

// numbered is a request, callback or finding. Their ids count from 1 after each reset.
type numbered interface{ Number() int }

type page[T any] controlapi.Page[item[T]]

// added counts the items that the list has had since the last reset.
func (p page[T]) added() int { return p.Total + p.Dropped }

// newest reads the top of a list. The path ends where a parameter can follow.
func newest[T any](get getter, path string, limit int) (p page[T], err error) {
	err = get.decode(path+"limit="+strconv.Itoa(limit), &p)
	return p, err
}

// backTo reads a numbered list from its top to the item with an id, or as far as it is kept.
// It asks again for a longer page rather than for the next one, since offsets shift while items come in.
func backTo[T numbered](get getter, path string, id int) (page[T], error) {
	for limit := firstLimit; ; {
		p, err := newest[T](get, path, limit)
		if err != nil || len(p.Items) < limit || p.Items[limit-1].value.Number() <= id {
			return p, err
		}
		limit = 2 * max(limit, min(p.added()-id, p.Total))
	}
}
