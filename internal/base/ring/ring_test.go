package ring

import (
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestALogIsTheNewestItemsThatFit(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		log := Log[int]{
			Bound: Bound{Items: rapid.IntRange(1, 20).Draw(t, "items"), Bytes: rapid.IntRange(1, 100).Draw(t, "bytes")},
		}
		sizes, first, total := rapid.SliceOfN(rapid.IntRange(0, 30), 1, 100).Draw(t, "sizes"), 0, 0
		for i, size := range sizes {
			log.Add(size, size)
			for total += size; first < i && (i-first >= log.Bound.Items || total > log.Bound.Bytes); first++ {
				total -= sizes[first]
			}
		}
		newest, _ := log.Nth(len(sizes))
		_, evicted := log.Nth(first)
		if got := slices.Collect(log.Oldest()); !slices.Equal(got, sizes[first:]) ||
			log.Dropped() != first || newest != sizes[len(sizes)-1] || evicted {
			t.Fatalf("holds %v and dropped %d, want %v", got, log.Dropped(), sizes[first:])
		}
	})
}
