package vendors

import (
	"errors"
	"os"
	"testing"

	"github.com/mockmail/mockmail/internal/engine/scenario"
)

func FuzzAScenarioLoadsOrNamesAPlace(f *testing.F) {
	everyKey, err := os.ReadFile("../../../contract_test/testdata/stored/version-1.yaml")
	if err != nil {
		f.Fatal(err)
	}
	for _, seed := range []string{string(everyKey), `{"faults":[{"body":{"a":[1]}}]}`,
		"a: &a [*a]", "\xff\xfea\x00", "vendors: {qas: {<<: [{key: k}]}}"} {
		f.Add([]byte(seed))
	}
	loader := Loader()
	f.Fuzz(func(t *testing.T, data []byte) {
		layer, err := loader.Parse("f", data)
		var composed *scenario.Scenario
		if err == nil {
			composed, err = loader.Compose("", layer)
		}
		var mistakes scenario.Errors
		if err != nil && (!errors.As(err, &mistakes) || mistakes[0].Line < 1 || mistakes[0].Column < 1) {
			t.Fatalf("no place in %v", err)
		}
		if err != nil {
			return
		}
		if len(composed.Credentials()) != 5 {
			t.Fatal("the scenario has lost its defaults")
		}
		for _, doubt := range loader.Doubts(composed) {
			if doubt.Line < 1 {
				t.Fatalf("no place in %v", doubt)
			}
		}
	})
}
