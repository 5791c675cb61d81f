package engine_test

import (
	"encoding/csv"
	"flag"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

// The properties are seeded, so that a run repeats. -rapid.seed and -rapid.checks try more.
func init() {
	_ = flag.Set("rapid.seed", "1")
	_ = flag.Set("rapid.checks", "25")
	_ = flag.Set("rapid.nofailfile", "true")
}

// drawTimeline makes any timeline that a scenario may have, and names its steps.
func drawTimeline(t *rapid.T) (scenario string, actions []string) {
	actions = slices.Repeat([]string{"defer"}, rapid.IntRange(0, 2).Draw(t, "defers"))
	if rapid.Bool().Draw(t, "delivered") {
		reactions := rapid.SampledFrom([]string{"open", "click", "complain", "unsubscribe", "reply", "notice"})
		actions = slices.Concat(actions, []string{"deliver"}, rapid.SliceOfN(reactions, 0, 3).Draw(t, "reactions"))
	}
	if len(actions) == 0 || rapid.Bool().Draw(t, "bounced") {
		actions = append(actions, "bounce")
	}
	var steps []string
	for _, action := range actions {
		steps = append(steps, fmt.Sprintf("{after: %ds, do: %s}", rapid.IntRange(0, 600).Draw(t, "after"), action))
	}
	return "seed: 1\nclock: {start: 2026-01-05}\nmailboxes: [{match: x@example.org, timeline: [" +
		strings.Join(steps, ", ") + "]}]\n", actions
}

func sendEverywhere(r *rig.Rig) {
	r.Send("x@example.org")
	r.Queue("x@example.org")
	r.Mail("x@example.org")
}

func TestOneBigAdvanceEqualsManySmallOnes(t *testing.T) {
	r := rig.Start(t, "")
	rapid.Check(t, func(rt *rapid.T) {
		scenario, _ := drawTimeline(rt)
		failures, pieces := rapid.IntRange(0, 4).
			Draw(rt, "failures"), rapid.SliceOfN(rapid.IntRange(0, 900), 1, 12).Draw(rt, "pieces")
		play := func(seconds ...int) (history []string) {
			box := r.Sandbox(scenario)
			box.Hooks(func(n int, _ rig.Reply) int { return map[bool]int{true: 500, false: 200}[n <= failures] })
			sendEverywhere(box)
			for _, s := range seconds {
				box.Advance(fmt.Sprint(s, "s"))
			}
			for _, id := range box.Get("/messages").Each("items", "id") {
				history = append(history, id, box.Message(id).Part("timeline").Body)
			}
			return append(history, box.Events("").Body, box.JList("/full").Body,
				fmt.Sprint(box.Get("/callbacks").Each("items", "attempts")))
		}
		total := 0
		for _, s := range pieces {
			total += s
		}
		if once, piecemeal := play(total), play(pieces...); !slices.Equal(once, piecemeal) {
			rt.Fatalf("at once:\n%q\npiecemeal:\n%q", once, piecemeal)
		}
	})
}

func TestEveryMessageEndsInOneStateOnWhichTheVendorsAgree(t *testing.T) {
	r := rig.Start(t, "")
	rapid.Check(t, func(rt *rapid.T) {
		scenario, actions := drawTimeline(rt)
		box := r.Sandbox(scenario)
		validation := box.Validate("x@example.org").At("result")
		sendEverywhere(box)
		box.Advance("3d")
		arrived, bounced := slices.Contains(actions, "deliver"), slices.Contains(actions, "bounce")
		state := map[[2]bool]string{
			{true, false}: "delivered", {true, true}: "bounced", {false, true}: "bounced", {false, false}: "expired",
		}[[2]bool{arrived, bounced}]
		for _, id := range box.Get("/messages?to=x@example.org").
			Lists("items", "state", state+" "+state+" "+state).Each("items", "id") {
			box.Message(id).Has(`{"due":[]}`)
		}
		events, reports := box.Events("").Each("logs", "status"), box.Get("/callbacks?vendor=sp247").
			Each("items", "body.resultCode")
		for vendor, agrees := range map[string]bool{
			"surenotify": slices.Contains(events, "bounce") == (state != "delivered"),
			"sp247":      slices.Contains(reports, "1001") == arrived && slices.Contains(reports, "1511") == bounced,
			"eevid":      (box.JList("/full").At("0.status") == "E") == !arrived,
			"qas": (validation == "undeliverable" || validation == "unreachable") == !arrived &&
				(validation != "verified" || !bounced),
		} {
			if !agrees {
				rt.Fatalf("%s disagrees about %v", vendor, actions)
			}
		}
	})
}

func TestABatchsOutputHoldsItsInputsRows(t *testing.T) {
	r := rig.Start(t, "")
	rapid.Check(t, func(rt *rapid.T) {
		columns := rapid.IntRange(2, 4).Draw(rt, "columns")
		rows := rapid.SliceOfN(rapid.SliceOfN(rapid.StringOf(rapid.RuneFrom([]rune("a@.,\"\n é="))), columns, columns),
			0, 20).Draw(rt, "rows")
		header := []string{"a", "b", "c", "d"}[:columns]
		header[rapid.IntRange(0, columns-1).Draw(rt, "place")] = "email"
		rows = slices.Insert(rows, 0, header)
		var input strings.Builder
		w := csv.NewWriter(&input)
		w.UseCRLF = true
		rig.NoError(t, w.WriteAll(rows))
		r.Control("PUT", "/qas/files/incoming/p.csv", input.String()).OK(201)
		r.Advance("2s")
		output := rig.Must(csv.NewReader(strings.NewReader(r.Get("/qas/files/outgoing/p.csv").Body)).ReadAll())
		if !slices.EqualFunc(rows, output, func(in, out []string) bool { return slices.Equal(in, out[:len(out)-2]) }) {
			rt.Fatalf("%q became %q", rows, output)
		}
	})
}
