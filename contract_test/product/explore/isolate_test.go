//go:build interop

package explore_test

import "testing"

func TestInteropEveryPairOfFlagsWorksInANetworkOfItsOwn(t *testing.T) {
	t.Parallel()
	testFlagPairs(t, true)
}

func TestInteropExploreWorksInANetworkOfItsOwn(t *testing.T) {
	t.Parallel()
	got := explore(t, 1, "--isolate", "--jobs", "2", "--timeout", "8s", "--", app(), "no-timeout", "last-wins")
	got.Lists("violations", "rule", "fragile hang").Has(`{"violations":[{"replay":"~.* --isolate .*"},{}]}`)
	got.restored().Get("/messages").Has(`{"total":1}`)
}
