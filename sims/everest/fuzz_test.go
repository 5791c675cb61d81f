package everest

import (
	"encoding/json"
	"testing"
	"time"

	"github.com/mockmail/mockmail/internal/base/ring"
	"github.com/mockmail/mockmail/internal/base/wire"
)

func FuzzEveryEventIsKeptOrExplained(f *testing.F) {
	f.Add([]byte(`[{"event":"created","messageId":"m","ip":"i","to":"t","sendTime":1,
		"tags":"a","x":{}},{"event":"read","ip":"i","to":"t","sendTime":1},null,
		{"event":"click","messageId":"n","attempts":"1"},{"event":"click"},{"event":"click","messageId":"m"}]`))
	f.Fuzz(func(t *testing.T, body []byte) {
		var batch []json.RawMessage
		if _, err := wire.Decode(body, &batch); err != nil {
			return
		}
		st := &store{threads: map[threadKey]*thread{}}
		st.events = ring.Log[*event]{Bound: ring.Bound{Items: 2, Bytes: 1 << 20}, OnEvict: st.forget}
		for i, raw := range batch {
			if r := readEvent(i, raw); r.fields != nil {
				wire.JSON(st.add("a", r.fields, len(raw), time.Time{}))
			} else if len(r.losses) != 1 || *r.losses[0].Index != i {
				t.Fatalf("%s is lost with %v", raw, r.losses)
			}
		}
		for key, thread := range st.threads {
			if len(thread.events) == 0 {
				t.Fatalf("%v outlives its events", key)
			}
		}
	})
}
