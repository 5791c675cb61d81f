package cli

import (
	"math"
	"net/http"
	"strconv"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/mockmail/mockmail/internal/base/wire"
	"github.com/mockmail/mockmail/internal/cli/view"
	"github.com/mockmail/mockmail/internal/engine/clock"
)

type clockCommand struct {
	freeze, thaw bool
	change       clockChange
}

type clockChange struct {
	Now    string   `json:"now,omitempty"`
	Frozen *bool    `json:"frozen,omitempty"`
	Speed  *float64 `json:"speed,omitempty"`
}

func newClock() *cobra.Command {
	k := new(clockCommand)
	cmd := &cobra.Command{Use: "clock [FLAG...]", Short: "Show the clock, or change it.", Args: atMost(0)}
	addTypedFlags(cmd, "Changes", func(f *pflag.FlagSet) {
		switchVar(f, &k.freeze, "freeze", "Stop it, so that it moves only when it is advanced.")
		switchVar(f, &k.thaw, "thaw", "Let it run.")
		f.Func("speed", "Run it at `N` seconds per real second. That thaws it, unless --freeze is given.", k.setSpeed)
		f.Func("set", "Set it to a `TIME`, such as 2026-01-05T09:00:00Z, or to a date.", k.setNow)
	})
	return onSandbox(withJSON(cmd), k.run)
}

func (k *clockCommand) setSpeed(text string) error {
	speed, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(speed) || math.IsInf(speed, 0) {
		return misuse("%q is not a number such as 60 or 0.5", text)
	}
	k.change.Speed = &speed
	return nil
}

func (k *clockCommand) setNow(text string) error {
	k.change.Now = text
	return new(clock.Instant).UnmarshalText([]byte(text))
}

func (k *clockCommand) run(c connection, _ []string) error {
	if k.freeze && k.thaw {
		return misuse("give either --freeze or --thaw")
	}
	if k.freeze || k.thaw {
		k.change.Frozen = &k.freeze
	}
	if k.change == (clockChange{}) {
		return callAndShow(c, http.MethodGet, "/clock", nil, view.Clock.Write)
	}
	return withoutPlaces(callAndShow(c, http.MethodPut, "/clock", wire.JSON(k.change), view.Clock.Write))
}
