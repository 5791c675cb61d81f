package view

import (
	"encoding/json"
	"io"
	"strings"
	"testing"
)

// prints asserts that what write makes of a reply has a part, whatever the spaces between them.
func prints[T any](t *testing.T, write func(T, io.Writer), reply, part string) {
	t.Helper()
	var value T
	if err := json.Unmarshal([]byte(reply), &value); err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	write(value, &out)
	if got := strings.Join(strings.Fields(out.String()), " ") + "$"; !strings.Contains(got, part) {
		t.Errorf("%q is not in %q", part, got)
	}
}

func TestAMailboxShowsItsLikeOrElseTheWordsOfItsTimeline(t *testing.T) {
	const timeline = `"timeline":[{"after":"1s","do":"defer"},{"do":"deliver"}]`
	prints(t, Rule.Write, `{"id":"3","name":"slow","phase":"bad","match":"*","hits":1,"seen":2,`+timeline+`}`,
		"3 slow bad added 1 2 match=* timeline=defer,deliver$")
	prints(t, Rule.Write, `{"id":"4","scripted":true,"match":"*","like":"slow",`+timeline+`}`,
		"4 - - scenario 0 0 match=* like=slow$")
}

func TestTheClockShowsItsPhase(t *testing.T) {
	prints(t, Clock.Write, `{"phase":{"name":"degraded","left":"4m30s"}}`, "Phase degraded (4m30s left) Next")
	prints(t, Clock.Write, `{"phase":{"name":"well"}}`, "Phase well Next")
}

func TestAMessageShowsItsRulesNameOrElseItsMatch(t *testing.T) {
	prints(t, MessageDetail.Write, `{"rule":{"id":"3","name":"slow","match":"*"}}`, "Rule slow$")
	prints(t, MessageDetail.Write, `{"rule":{"id":"3","match":"*"}}`, "Rule *$")
}
