package persist

import (
	"fmt"
	"math"
	"os"
	"time"

	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/engine/snapshot"
)

// head is what a snapshot says about how its sandbox stood.
type head struct {
	Now       time.Time         `cbor:"now"`
	Frozen    bool              `cbor:"frozen"`
	Restraint sandbox.Restraint `cbor:"restraint"`
}

// readFile opens the snapshot of one sandbox. The server wrote it, so only the budget of memory bounds it, which
// may be zero for none.
func readFile(file *os.File, id string, memory int) (*snapshot.Source, head, error) {
	info, err := file.Stat()
	if err != nil {
		return nil, head{}, err
	}
	reader, err := snapshot.NewReader(file, info.Size(),
		limits.Limits{SnapshotBytes: math.MaxInt, BodyBytes: math.MaxInt, Memory: memory})
	if err != nil {
		return nil, head{}, err
	}
	sources, err := reader.Choose("")
	if err != nil || len(sources) > 1 || sources[0].ID != id {
		return nil, head{}, fmt.Errorf("it is not a snapshot of the sandbox %s alone", id)
	}
	h, err := snapshot.Get[head](sources[0], "sandbox")
	return sources[0], h, err
}
