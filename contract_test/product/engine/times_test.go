package engine_test

import (
	"encoding/json"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

// schemaOf returns a check of a JSON scenario against the schema that the server hands out.
func schemaOf(r *rig.Rig) func(scenario string) error {
	var schema openapi3.Schema
	rig.NoError(r.T, json.Unmarshal([]byte(r.Do("GET", "/_mockmail/scenario.schema.json", "").OK(200).Body), &schema))
	return func(scenario string) error {
		var plain any
		rig.NoError(r.T, json.Unmarshal([]byte(scenario), &plain))
		return schema.VisitJSON(plain)
	}
}

func startingAt(text string) string { return `{"clock":{"start":` + rig.Quote(text) + `}}` }
func faultFrom(value string) string { return `{"faults":[{"status":500,"from":` + value + `}]}` }

func TestATimeLoadsAsYAMLLibrariesWriteIt(t *testing.T) {
	r := rig.Start(t, "")
	check := schemaOf(r)
	const nine = "2026-01-05T09:00:00Z"
	for written, want := range map[string]string{
		"2026-01-05 09:00:00+00:00":            nine, // PyYAML
		"2026-01-05 09:00:00":                  nine,
		"2026-01-05 14:30:00.000500+05:30":     "2026-01-05T09:00:00.0005Z",
		"2026-01-05T09:00:00.000Z":             nine, // js-yaml
		"2026-01-05 09:00:00.000000000 Z":      nine, // Psych
		"2026-01-05 05:30:00.000000000 -03:30": nine,
		"2026-01-05 09:00:00 UTC":              nine, // Ruby's Time#to_s
		"2026-01-05 10:00:00 +0100":            nine,
		"2026-01-05t04:00:00.10-05:00":         "2026-01-05T09:00:00.1Z", // YAML's timestamp type
		"2026-1-5  4:00:00. -5":                nine,
		"2026-01-05\t11:00:00+02":              nine,
		"2026-01-05T09:00:00z":                 nine,
		"2026-01-05T09:00:00,5Z":               "2026-01-05T09:00:00.5Z",
		"2028-02-29":                           "2028-02-29T00:00:00Z",
	} {
		for _, tag := range []string{"", "!!timestamp ", "!ruby/object:DateTime "} {
			r.Sandbox("clock:\n  start: " + tag + written).Get("/clock").Has(`{"now":"` + want + `"}`)
		}
		box := r.Sandbox("clock: {start: 2026-01-01}\nfaults:\n- status: 500\n  from: " + written)
		box.Get("/clock").Has(`{"next":"` + want + `"}`)
		box.Control("PUT", "/clock", `{"now":`+rig.Quote(written)+`}`).Has(`{"now":"` + want + `"}`)
		rig.NoError(t, check(startingAt(written)))
		rig.NoError(t, check(faultFrom(rig.Quote(written))))
	}
	r.Sandbox("clock: {start: &id001 !!timestamp '2026-01-05 09:00:00'}\nfaults: [{status: 500, from: *id001}]").
		Get("/clock").Has(`{"now":"` + nine + `"}`)
}

func TestATimeThatDoesNotExistIsRefused(t *testing.T) {
	r := rig.Start(t, "")
	check := schemaOf(r)
	for written, why := range map[string]string{
		"2026-01-06T09:00:00+25:00": "offset hour is out of range",
		"2026-01-06 09:00:00 -0261": "offset minute is out of range",
		"2026-13-06":                "its month is out of range",
		"2026-01-32":                "its day is out of range",
		"2026-01-06 24:00:00":       "its hour is out of range",
		"2026-01-06 09:60:00":       "its minute is out of range",
		"2026-01-06 23:59:60":       "its second is out of range",
		"2026-01-06 09:00:00 CET":   "write it as 2026-01-05T09:00:00Z",
		"2026-01-06T":               "write it as 2026-01-05T09:00:00Z",
	} {
		rig.Contains(t, r.Control("PUT", "/scenario", startingAt(written)).OK(400).At("detail"), written, why)
		rig.Contains(t, r.Control("PUT", "/clock", `{"now":"`+written+`"}`).OK(400).At("detail"), written, why)
		rig.Contains(t, r.Control("POST", "/faults", `{"status":500,"until":"`+written+`"}`).OK(400).Body, written)
		rig.Fails(t, check(startingAt(written)))
		rig.Fails(t, check(faultFrom(rig.Quote(written))))
	}
	rig.Contains(t, r.Control("PUT", "/scenario", startingAt("2026-02-29")).OK(400).Body, "its day is out of range")
}

func TestTheSchemaAndTheLoaderTakeTheSameDurations(t *testing.T) {
	r := rig.Start(t, "")
	check := schemaOf(r)
	for written, good := range map[string]bool{
		`0`: true, `"0"`: true, `"1d"`: true, `"1.5d12h30m"`: true, `"250ms"`: true,
		`5`: false, `""`: false, `"1h1d"`: false, `"-1s"`: false, `"1:30:00"`: false,
	} {
		for _, scenario := range []string{faultFrom(written), `{"faults":[{"status":500,"delay":` + written + `}]}`} {
			loads := r.Control("PUT", "/scenario", scenario).Status == 200
			if fits := check(scenario) == nil; loads != good || fits != good {
				t.Errorf("%s: the loader says %t and the schema %t, want %t", scenario, loads, fits, good)
			}
		}
	}
}

func TestADurationLoadsAsPyYAMLWritesATimedelta(t *testing.T) {
	r := rig.Start(t, "")
	const phase = "phases:\n- name: a\n  for: !!python/object/apply:datetime.timedelta"
	r.Sandbox(phase + "\n  - 2\n  - 3600\n  - 500000").Get("/clock").Has(`{"phase":{"left":"2d1h0m0.5s"}}`)
	for parts, why := range map[string]string{
		" [-1, 86399, 0]": "bad duration", " [1]": "three numbers", " [a, 0, 0]": "a whole number", " 5": "a list",
	} {
		rig.Contains(t, r.Control("PUT", "/scenario", phase+parts).OK(400).Body, why)
	}
}

func TestEveryTimeThatVersionOneTookStillLoads(t *testing.T) {
	r := rig.Start(t, "")
	for _, written := range []string{
		"2026-01-06T12:00:00+02:60", "2026-01-07T09:00:00+24:00", "2026-01-06T9:00:00,0Z",
	} {
		r.Sandbox(`clock: {frozen: true, start: "` + written + `"}`).Get("/clock").Has(`{"now":"2026-01-06T09:00:00Z"}`)
	}
}
