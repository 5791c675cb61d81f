package findings_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

// place is where a fault can strike a flow. It has the conditions of one fault for each step there.
type place struct {
	flow       string
	conditions []string
}

func operations(vendor string, names ...string) place {
	p := place{flow: vendor}
	for _, name := range names {
		p.conditions = append(p.conditions, "vendor: "+vendor+", operation: "+name)
	}
	return p
}

func anywhere(flow string) place {
	return place{flow, []string{"vendor: " + strings.Fields(flow)[0]}}
}

var (
	overHTTP = []place{
		operations("surenotify", "send", "events", "set-webhook", "list-webhooks", "delete-webhook",
			"create-domain", "verify-domain", "delete-domain"),
		operations("sp247", "send", "compose", "status"), operations("eevid", "search", "jlist", "jdemolist"),
		operations("qas", "validate"), operations("everest", "events"),
	}
	overSMTP = []place{
		{"eevid", []string{"smtp: connect"}}, {"eevid", []string{"smtp: auth"}}, {"eevid", []string{"smtp: mail"}},
		{"eevid", []string{"smtp: rcpt"}}, {"eevid", []string{"smtp: data"}},
	}
	overSFTP  = []place{anywhere("qas batch")}
	callbacks = []place{anywhere("surenotify"), anywhere("sp247")}
	senders   = append([]place{anywhere("eevid")}, callbacks...)
	accounts  = append([]place{anywhere("qas"), anywhere("everest")}, senders...)
)

// faultRows has each kind of fault, and each place where it can strike.
var faultRows = []struct {
	fault     string
	places    []place
	impatient bool
}{
	{fault: "status: 503, times: 1", places: overHTTP},
	{fault: "status: 429, headers: {Retry-After: 600}, body: Slow down, times: 2", places: overHTTP},
	{fault: "proxy_error: 502, times: 1", places: overHTTP},
	{fault: "drop: before, times: 1", places: slices.Concat(overHTTP, overSMTP)},
	{fault: "drop: after, times: 2", places: slices.Concat(overHTTP, overSMTP)},
	{fault: "truncate: true, times: 1", places: overHTTP},
	{fault: "hang: true, times: 1", places: overHTTP, impatient: true},
	{fault: "delay: 1ms, jitter: 1ms", places: slices.Concat(overHTTP, overSMTP)},
	{fault: "delay: 1h, times: 1", places: slices.Concat(overHTTP, overSMTP), impatient: true},
	{fault: "reply: 451 4.3.0 Try again later, times: 1", places: overSMTP},
	{fault: "reply: 421 4.3.2 Closing, times: 1", places: overSMTP},
	{fault: "reply: 554 5.7.1 No, times: 1", places: overSMTP},
	{fault: "rate_limit: {requests: 2, per: 1m}", places: accounts},
	{fault: "rate_limit: {requests: 2, per: 2s, per_account: true}", places: accounts},
	{fault: "rate_limit: {mails: 1, per: 2s}", places: senders},
	{fault: "revoke: true, times: 2", places: slices.Concat(accounts, overSFTP)},
	{fault: "revoke: true, skip: 1, times: 2", places: slices.Concat(accounts, overSFTP)},
	{fault: "reject_recipient: true, times: 1", places: []place{anywhere("surenotify"), anywhere("eevid")}},
	{fault: "callback: drop", places: callbacks},
	{fault: "callback: duplicate", places: callbacks},
	{fault: "callback: reorder", places: callbacks},
	{fault: "callback: late, by: 1h", places: callbacks},
	{fault: "callback: early", places: callbacks},
	{fault: "callback: bad-signature", places: []place{anywhere("surenotify")}},
	{fault: "sftp: refuse-login, times: 2", places: overSFTP},
	{fault: "sftp: cut, bytes: 16, times: 1", places: overSFTP},
	{fault: "sftp: cut, skip: 1, times: 1", places: overSFTP}, // the download
	{fault: "sftp: disk-full, times: 1", places: overSFTP},
	{fault: "sftp: stall, times: 1", places: overSFTP},
	{fault: "sftp: missing-rows, rows: 1, times: 1", places: overSFTP},
}

func TestACorrectAppGetsNoFindingUnderAnyFault(t *testing.T) {
	t.Parallel()
	for _, row := range faultRows {
		for _, at := range row.places {
			t.Run(row.fault+" at "+at.conditions[0], func(t *testing.T) {
				scenario := "faults:"
				for _, conditions := range at.conditions {
					scenario += fmt.Sprintf("\n  - {%s, %s}", conditions, row.fault)
				}
				a := &app{Rig: rig.Start(t, scenario), impatient: row.impatient}
				flows[at.flow](a)
				a.Advance("1d") // for late callbacks, and all retries
				hasFindings(a.Rig, "")
				if faults := a.Get("/faults"); slices.Contains(faults.Each("items", "hits"), "0") {
					t.Errorf("a fault has not struck: %s", faults.Body)
				}
				if a.abandoned > 0 {
					t.Errorf("the app has given up on %d of its tasks", a.abandoned)
				}
			})
		}
	}
}

func TestEveryKindOfFaultHasARow(t *testing.T) {
	var schema struct {
		Properties struct {
			Faults struct {
				Items struct {
					Properties map[string]struct{ Enum []string }
				}
			}
		}
	}
	rig.NoError(t, json.Unmarshal(rig.Must(os.ReadFile(rig.InRepo("scenarios/schema.json"))), &schema))
	keys := schema.Properties.Faults.Items.Properties
	rig.Equal(t, slices.Contains(keys["callback"].Enum, "reorder"), true)
	conditions := strings.Fields(
		"name vendor account sender subject recipient host event every probability sequence from until")
	maps.DeleteFunc(keys, func(key string, _ struct{ Enum []string }) bool { return slices.Contains(conditions, key) })
	rows := fmt.Sprint(faultRows)
	for key, property := range keys {
		if property.Enum == nil {
			property.Enum = []string{""}
		}
		for _, value := range property.Enum {
			if !regexp.MustCompile(`[ {\[]` + key + ": " + value).MatchString(rows) {
				t.Errorf("faultRows has no row with %s: %s", key, value)
			}
		}
	}
}

func TestACorrectAppGetsNoFindingUnderAnyShippedScenario(t *testing.T) {
	t.Parallel()
	// How often the app has to do its work until each of a scenario's faults has struck, if once is not enough.
	rounds := map[string]int{"incident": 5, "unreliable-webhooks": 2}
	for _, file := range rig.Must(filepath.Glob(rig.InRepo("scenarios/*.yaml"))) {
		name := strings.TrimSuffix(filepath.Base(file), ".yaml")
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			var struck sync.Map // by the fault's id
			t.Cleanup(func() {
				for id, hit := range struck.Range {
					if hit == false {
						t.Errorf("fault %s has struck no flow", id)
					}
				}
			})
			for flowName, flow := range flows {
				t.Run(flowName, func(t *testing.T) {
					// With this seed, each fault that has a probability strikes.
					a := &app{Rig: rig.Start(t, "{seed: 10, clock: {frozen: true}}", rig.Shipped(name))}
					for range max(1, rounds[name]) {
						flow(a)
						a.Advance("4m")
					}
					a.Advance("1d")
					hasFindings(a.Rig, "")
					rig.Equal(t, a.completed > 0, name != "outage")
					faults := a.Get("/faults")
					for i, id := range faults.Each("items", "id") {
						if faults.Each("items", "hits")[i] != "0" {
							struck.Store(id, true)
						}
						struck.LoadOrStore(id, false)
					}
				})
			}
		})
	}
}
