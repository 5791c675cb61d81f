package engine_test

import (
	"encoding/json"
	"flag"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf16"

	"gopkg.in/yaml.v3"

	"github.com/mockmail/mockmail"
	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

var update = flag.Bool("update", false, "rewrite scenarios/schema.json")

// inSchema are mistakes that the JSON Schema must catch too.
var inSchema = map[string]string{
	"mailboxs: []": `1:1: unknown key "mailboxs"; did you mean "mailboxes"?`,
	"mailboxes:\n  - match: a@b.c\n    timeline:\n" +
		"      - {do: bonce}": `4:14: unknown step "bonce"; did you mean "bounce"?`,
	"mailboxes:\n  - match: a@b.c\n    timeline:\n      - {after: 5, do: deliver}":  `4:17: bad duration "5"`,
	"mailboxes:\n  - match: a@b.c\n    timeline:\n      - {after: 1w, do: deliver}": `4:17: bad duration "1w"`,
	"mailboxes: [{like: bounce}]":                "1:13: match is missing",
	"mailboxes: [{match: '*', validity: valid}]": `1:36: unknown validity "valid"`,
	"version: 2":                                 "1:10: unknown version 2",
	"seed: 1.5":                                  `1:7: expected a whole number, found "1.5"`,
	"clock: {frozen: yes}":                       "1:17: expected true or false",
	"clock: {speed: 0}":                          "1:16: speed is at least 0.001",
	"clock: {start: tomorrow}":                   `1:16: bad time "tomorrow"`,
	"clock: [frozen]":                            "1:8: expected keys with values, found a list",
	"vendors: {lnk: {}}":                         `1:11: unknown vendor "lnk"; did you mean "link"`,
	"vendors: {sp247: {gates: {a: {ulr: x}}}}":   `1:31: unknown key "ulr"; did you mean "url"?`,
	"faults: [{status: 99}]":                     "1:19: status is at least 200",
	"faults: [{vendor: surenotfy, status: 500}]": `1:19: unknown vendor "surenotfy"; did you mean "surenotify"?`,
	"faults: [{probability: 1.5, status: 500}]":  "1:24: probability is at most 1",
	"history: [{vendor: qas, count: 1}]":         `1:20: unknown sending vendor "qas"`,
}

var beyondSchema = map[string]string{
	"version:\u00a01\nseed: 1":                      "1:9: this is a no-break space",
	"```yaml\nseed: 1\n```":                         "1:1: this is a Markdown fence",
	"seed: 1\nseed: 2":                              `2:1: duplicate key "seed"; it is on line 1`,
	"clock:\n\tfrozen: true":                        "2:1: a tab cannot indent YAML",
	"clock:\n  frozen: true\n \tspeed: 2":           "3:2: a tab cannot indent YAML",
	"clock:\n    frozen: true\n  speed: 2\nseed: 1": "3:3: bad YAML",
	"mailboxes:\n  - match: *@example.com":          "2:12: * starts an alias",
	"seed: 1\n---\nseed: 2":                         "2:1: a second document",
	"{\n  \"seed\": 1\n  \"clock\": {}\n}":          "3:3: bad JSON",
	"description: caf\xe9":                          "1:17: the byte 0xE9 is not UTF-8",
	"a: &a [*a]":                                    "1:8: this is nested more than 64 deep",

	"mailboxes: [{match: '*', like: bonce}]": `1:32: unknown mailbox "bonce"; ` +
		`did you mean "bounce"?`,
	"mailboxes: [{match: example.com}]": `1:21: "example.com" matches no address`,
	"mailboxes: [{match: '*', timeline: [{do: open}]}]": "1:42: open cannot follow: " +
		"the mail is still queued",
	"mailboxes: [{match: '*', timeline: [{do: bounce}, " +
		"{do: deliver}]}]": "1:56: deliver cannot follow: the mail has bounced",
	"mailboxes: [{match: '*', timeline: [{do: deliver}, {do: defer}]}]": "1:57: defer cannot follow",
	"mailboxes: [{match: '*', timeline: [{do: defer, code: 550}]}]":     "1:55: defer cannot have the reply 550",
	"faults: [{vendor: qas}]":                               "1:10: this fault does nothing",
	"faults: [{status: 500, hang: true}]":                   "1:30: status and hang cannot be one fault",
	"faults: [{vendor: qas, operation: send, status: 500}]": `1:35: unknown operation "send"`,
	"faults: [{vendor: sp247, callback: bad-signature}]": "1:19: this callback " +
		"fault cannot happen at sp247, only at surenotify",
	"faults: [{callback: late, delay: 1s}]":                      "1:34: delay goes only with",
	"faults: [{smtp: data, reply: \"451 a\\r\\n250 b\"}]":        "1:30: bad reply",
	"faults: [{status: 500, headers: {a: \"b\\nc\"}}]":           `1:24: the header "a"`,
	"history: [{vendor: eevid, count: 1, account: nobody}]":      `1:46: unknown account "nobody"`,
	"vendors: {surenotify: {accounts: [{api_key: test-key}]}}":   "1:35: the api_key test-key is taken already",
	"vendors: {sp247: {accounts: [{username: u, password: p}]}}": "1:30: partner_id is missing",
	"vendors: {sp247: {gates: {a: {url: " +
		"'localhost:3000'}}}}": `1:36: "localhost:3000" is not an http or https URL`,
	"vendors: {everest: {integration_key: short}}": "1:38: an integration_key is 32",
}

func TestAWrongScenarioIsRefusedAtItsPlace(t *testing.T) {
	r := rig.Start(t, "")
	for _, mistakes := range []map[string]string{inSchema, beyondSchema} {
		for scenario, want := range mistakes {
			got := r.Control("PUT", "/scenario", scenario).OK(400)
			rig.Contains(t, got.At("detail"), "body:"+want)
			rig.Contains(t, want, got.At("line")+":"+got.At("column")+": ")
		}
	}
	r.Control("PUT", "/scenario", "sed: 1\nclock: {sped: 1}").Lists("errors", "line", "1 2")
	r.Get("").Has(`{"seed":42}`)
}

func TestAScenarioLoadsHoweverItWasSaved(t *testing.T) {
	r := rig.Start(t, "")
	const clean = "# 測試\nmailboxes:\n  - match: a@example.com\n" +
		"    timeline:\n      - {do: bounce, reason: \"nö/😀\"}\nseed: 010\n"
	wide := func(text string, bigEndian bool) string {
		var out []byte
		for _, unit := range utf16.Encode([]rune(text)) {
			if bigEndian {
				unit = unit<<8 | unit>>8
			}
			out = append(out, byte(unit), byte(unit>>8))
		}
		return string(out)
	}
	crlf := strings.ReplaceAll(clean, "\n", "\r\n")
	for _, saved := range []string{
		clean, "\uFEFF" + clean, crlf, strings.ReplaceAll(clean, "\n", "\r"),
		wide("\uFEFF"+crlf, false), wide("\uFEFF"+clean, true), wide(clean, false),
		"---\n" + clean + "---\n",
		"\t{\n\t\"seed\":10,\n" +
			"\t\"mailboxes\":[{\"match\":\"a@example.com\",\"timeline\":" +
			"[{\"do\":\"bounce\",\"reason\":\"n\\u00f6\\/\\ud83d\\ude00\"}]}]}",
		"seed: 10\nmailboxes: [&a {match: b@example.com, timeline: [{do: bounce, " +
			"reason: nö/😀}]}, {<<: *a, match: a@example.com}]",
	} {
		box := r.Sandbox(saved)
		box.Get("").Has(`{"seed":10}`)
		box.Message(box.Send("a@example.com")).Lists("timeline", "reason", "nö/😀")
	}
}

func TestLaterScenariosLieOverEarlierOnes(t *testing.T) {
	web := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		_, _ = io.WriteString(w, "mailboxes: [{match: '*@example.com', name: ours, like: full}]\n"+
			"vendors: {sp247: {password: lower, gates: {a: {}}}}")
	}))
	defer web.Close()
	r := rig.Start(t, "mailboxes: [{match: a@example.com, like: open}, {match: '*@example.org', like: ours}]\n"+
		"vendors: {sp247: {gates: {b: {}}}}", rig.Shipped(web.URL))
	r.Get("").Has(`{"seed":42,"credentials":{"sp247":{"password":"lower","gate_ids":["a","b","htvbcrfX"]}}}`)
	for to, want := range map[string]string{
		"a@example.com": "250 ", "b@example.com": "452", "b@example.org": "452", "bounce@mockmail.test": "550",
	} {
		r.Message(r.Send(to)).Lists("due", "code", want)
	}
	r.Control("PUT", "/scenario?keep=2", "seed: 1").Has(`{"scenarios":["~.*base.yaml","` + web.URL + `","body"]}`)
	r.Get("/scenario").Has(`{"layers":[{},{},{"source":"seed: 1"}]}`)
}

func TestAScenarioFileReloadsAndKeepsTheLastGoodVersion(t *testing.T) {
	path := rig.WriteFile(t, filepath.Join(t.TempDir(), "live.yaml"), "")
	r := rig.Start(t, "", rig.Shipped(path))
	id := r.Send("a@example.com")
	rig.WriteFile(t, path, "faults: [{status: 503}]")
	r.Get("/faults?wait=1m")
	rig.WriteFile(t, path, "faults: [{status: 500}]\nfalts: []")
	rig.Contains(t, r.Get("/findings?code=scenario-not-reloaded&wait=1m").At("items.0.message"), path+":2:1:")
	rig.Equal(t, statuses(r, 1), "503")
	rig.NoError(t, os.Rename(rig.WriteFile(t, path+".new", "faults: [{vendor: qas, status: 500}]"), path))
	r.Get("/faults?vendor=qas&wait=1m")
	rig.Equal(t, statuses(r, 1), "200")
	r.Message(id)
}

func TestOneBadFileDoesNotKeepOutAnother(t *testing.T) {
	lower, upper := rig.WriteFile(t, filepath.Join(t.TempDir(), "a.yaml"),
		""), rig.WriteFile(t, filepath.Join(t.TempDir(), "b.yaml"), "")
	r := rig.Start(t, "", rig.Shipped(lower), rig.Shipped(upper))
	rig.WriteFile(t, lower, "vendors: {surenotify: {api_kye: x}}")
	r.Get("/findings?wait=1m")
	rig.WriteFile(t, upper, "faults: [{status: 503}]")
	r.Get("/faults?wait=1m")
	r.Get("/findings").Has(`{"total":1}`)
}

func TestTheSchemaFileAgreesWithTheLoader(t *testing.T) {
	r := rig.Start(t, "")
	path := rig.InRepo("scenarios/schema.json")
	served := r.Do("GET", "/_mockmail/scenario.schema.json", "").OK(200).Body + "\n"
	if *update {
		rig.WriteFile(t, path, served)
	}
	if strings.ReplaceAll(string(rig.Must(os.ReadFile(path))), "\r", "") != served {
		t.Fatal("scenarios/schema.json is out of date; run this test with -update")
	}
	fits := schemaOf(r)
	check := func(text string) error {
		var tree any
		rig.NoError(t, yaml.Unmarshal([]byte(text), &tree))
		return fits(string(rig.Must(json.Marshal(tree))))
	}
	for _, source := range append(r.Do("GET", "/_mockmail/v1/scenarios", "").Each("items", "source"),
		rig.DocumentedScenarios(t)...) {
		rig.NoError(t, check(source))
	}
	for scenario := range inSchema {
		if check(scenario) == nil {
			t.Errorf("the schema accepts %q", scenario)
		}
	}
}

// Files in testdata/stored are as users have them on disk. They must never be edited.
func TestStoredScenariosAndStateFoldersStillOpen(t *testing.T) {
	state := t.TempDir()
	r := rig.Start(t, "", rig.Shipped(rig.InRepo("contract_test/testdata/stored/version-1.yaml")),
		func(o *mockmail.Options) { o.StateDir = state })
	r.Get("").Has(`{"counts":{"messages":3,"faults":11}}`)
	keys := func(r *rig.Rig) string {
		_, hostKeys, _ := strings.Cut(r.Do("GET", "/_mockmail/known_hosts?port=22", "").Body, " ")
		return string(r.CACert()) + hostKeys + r.Get("/sp247/dkim").Body
	}
	rig.Equal(t, keys(r), keys(rig.Another(t, "", func(o *mockmail.Options) { o.StateDir = state })))
	var names []string
	for _, entry := range rig.Must(os.ReadDir(state)) {
		names = append(names, entry.Name())
	}
	rig.Equal(t, names, []string{
		"ca_with_key.pem", "dkim_rsa.pem", "ssh_host_ecdsa.pem", "ssh_host_ed25519.pem", "ssh_host_rsa.pem",
	})
}
