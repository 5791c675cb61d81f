package qas_test

import (
	"encoding/csv"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func corrected(result, detail, meant string) string {
	return verdict(result, detail) + `,"corrections":[` + rig.Quote(meant) + `]`
}

func TestQASCorrectsSlips(t *testing.T) {
	r := rig.Start(t, "")
	for meant, domains := range map[string]string{
		"gmail.com": "gmai.com gnail.com gmail.con gmail.coml gmail.co gmail.om gmail.col gmai.l.com gmailc.om " +
			"GMIAL.COM gmial.co.uk gmial.de gmail.con.br gmail.com.com 2gmail.com",
		"hotmail.com": "hotmial.com hotmeil.cmo", "hotmail.co.uk": "hotmial.co.uk hotmail.co.ik hotmail.com.uk",
		"hotmail.fr": "hotmial.fr hotmail.frr", "hotmail.se": "hotmial.se",
		"yahoo.com": "yahooo.com", "yahoo.co.uk": "yahoo.couk yahooco.uk", "yahoo.com.br": "yahoo.con.br yaho.con.br",
		"yahoo.com.sg": "yahoo.cmo.sg", "yahoo.co.jp": "yahoo.com.jp",
		"outlook.com": "outlok.com outllok.com", "ymail.com": "ymail.con ymial.com",
		"aol.com": "aol.con aool.com", "live.co.uk": "lvie.co.uk", "comcast.net": "comcast.ner",
		"orange.fr": "orage.fr",
	} {
		for domain := range strings.FieldsSeq(domains) {
			verdicts(r, map[string]string{"Jo@" + domain: corrected("illegitimate", "typoDomain", "Jo@"+meant)})
		}
	}
}

func TestQASRanksCorrections(t *testing.T) {
	r := rig.Start(t, "")
	r.Validate("jo@hmail.com").Has(`{"corrections":["jo@gmail.com","jo@ymail.com"]}`)
	r.Validate("j o@hotmial.com").Has(`{"corrections":["jo@hotmail.com","jo@hotmial.com"]}`)
	rig.Equal(t, r.RoundTrip("email\r\njo@hmail.com"),
		rig.ResultHeader+`"jo@hmail.com","illegitimate","jo@gmail.com"`+"\r\n")
}

func TestQASFindsAnEndingThatDoesNotExistUnreachable(t *testing.T) {
	r := rig.Start(t, `mailboxes: [{match: "*@corp.internal", validity: verified}]`)
	for typed, meant := range map[string]string{
		"company.con": "company.com", "company.CMO": "company.com", "mx.company.comm": "mx.company.com",
		"company.ogr": "company.org", "company.nte": "company.net", "uni.eud": "uni.edu", "firma.dee": "firma.de",
		"company.co.ik": "company.co.uk", "company.couk": "company.co.uk", "mail.con": "mail.com", "aon.con": "aon.com",
		"gmx.ed": "gmx.de", "mail.du": "mail.ru",
	} {
		verdicts(r, map[string]string{"jo@" + typed: corrected("unreachable", "unresolvable", "jo@"+meant)})
	}
	for domain := range strings.FieldsSeq("nosuch.invalid gmail.com.invalid pc.local a.localhost a.xyzzy 例子.不存在") {
		verdicts(r, map[string]string{"postmaster@" + domain: verdict("unreachable", "unresolvable")})
	}
	for domain := range strings.FieldsSeq(`shop.test shop.example company.co company.museum company.co.za a.co.ck
		a.com.np jo.github.io 例子.中国 ПРИМЕР.РФ a.xn--p1ai [192.0.2.1] corp.internal`) {
		verdicts(r, map[string]string{"jo@" + domain: verdict("verified", "verified")})
	}
	rig.Equal(t, r.RoundTrip("email\r\njo@company.con"),
		rig.ResultHeader+`"jo@company.con","unreachable","jo@company.com"`+"\r\n")
}

func TestQASMendsSyntaxAndNeverNamesAnotherPerson(t *testing.T) {
	r := rig.Start(t, "")
	for meant, inputs := range map[string][]string{
		"jo@gmail.com": {
			"jo@gmail,com", "jo@gmail", "jo@gmailcom", "jo@@gmail.com", "jo@gmail..com", "jo.@gmail.com.",
			" jo@gmail.com", "jo@gmail.c", "jo@gmail .com", "jo @ gmail. com", "jo@gmail.co m", "jo@gmail,con",
			"jo at gmail.com", "jo [at] gmail [dot] com", "jo%40gmail.com", "jogmail.com", "jo@gmail.com@gmail.com",
			"jo\u200b@gmail.com\u00a0", "jo@gmail。com",
			"'jo@gmail.com'", `"jo@gmail.com"`, "“jo@gmail.com”", "‘jo@gmail.com’", "`jo@gmail.com`", "(jo@gmail.com)",
			"{jo@gmail.com}", "['jo@gmail.com'],", `"'jo@gmail.com'"`, "**jo@gmail.com**", "<jo@gmail.com",
			`"jo@gmail.com`, "jo@gmail.com!", "' jo@gmail.com '", "''jo@gmail.com''", "<<jo@gmail.com>>",
			"mailto:jo@gmail.com", "MAILTO:jo@gmail.com?subject=Hi", "Work: jo@gmail.com", "write to jo@gmail.com",
			"[jo@gmail.com](mailto:jo@gmail.com)", "Jo <jo@gmail.com>", "Ann Lee (jo@gmail.com)",
			"Ann Lee(jo@gmail.com)", "Ann O'Lee 'jo@gmail.com'", `"Ann Lee" jo@gmail.com`,
			`"ann@example.org" <jo@gmail.com>`, "Jo Smith jo@gmail.com", "Jo;jo@gmail.com",
			"jo@gmail.com;Jo", "jo@gmail.com thanks", "jo@gmail.com <Jo>", "jo@gmail.com, ann@example.org",
			"jo@gmail.com. Thanks", "- jo@gmail.com", "1. jo@gmail.com", "Ann Lee - jo@gmail.com", "email jo@gmail.com",
		},
		"maryannlee@gmail.com":    {"mary ann lee@gmail.com", "'mary ann lee@gmail.com'", "mary ann lee @gmail.com ok"},
		"levantoan@gmail.com":     {"le van to an@gmail.com"},
		"MaryAnnLee@gmail.com":    {"Mary Ann Lee@gmail.com"},
		"maryjojohnson@gmail.com": {"mary jo johnson@gmail.com"},
		"mary.ann.lee@gmail.com":  {"mary,ann,lee@gmail.com", "mary. ann. lee@gmail.com", "mary..ann.lee@gmail.com"},
		"jsmith84@gmail.com":      {"Jo Smith jsmith84@gmail.com"},
		"o'brien@gmail.com":       {"'o'brien@gmail.com'", "o'brien@gmail.com'"},
		"_jo_@gmail.com":          {"'_jo_@gmail.com'", "_jo_@gmail,com"},
		"jo@company.co.uk":        {"jo@company.co uk", "jo@company.co,uk"},
		"jo@mail.company.com":     {"jo@mail.company,com"},
	} {
		for _, typed := range inputs {
			verdicts(r, map[string]string{typed: corrected("undeliverable", "syntaxFailure", meant)})
		}
	}
	for _, doubtful := range []string{
		"Mary Ann lee@gmail.com", "jo:smith@gmail.com", "jo@smith.name@gmail.com", "jo@mail.my_company.com",
		"jo@company.c", "jo2gmail.com", "olive.com", "www.gmail.com", "jo(smith@gmail.com", "jo<smith@gmail.com",
	} {
		verdicts(r, map[string]string{doubtful: verdict("undeliverable", "syntaxFailure")})
	}
}

func TestQASClearsDeadCorrections(t *testing.T) {
	r := rig.Start(t, `mailboxes: [{match: gone@gmail.com, like: bounce}, {match: "*@gmal.com", like: stuck}]`)
	r.Validate("j o@gmal.com").Has(`{"corrections":["jo@gmail.com"]}`)
	r.Validate("go ne@gmal.com").Is(200, `{"address":"go ne@gmal.com","result":"undeliverable"}`)
}

// judged is the rows of a batch that has jo at each of the domains.
func judged(r *rig.Rig, domains []string) [][]string {
	output := r.RoundTrip("email\r\njo@" + strings.Join(domains, "\r\njo@"))
	return rig.Must(csv.NewReader(strings.NewReader(output)).ReadAll())[1:]
}

// neighbours has the keys that touch each letter on a QWERTY keyboard.
var neighbours = map[byte]string{
	'a': "qwsz", 'b': "vghn", 'c': "xdfv", 'd': "serfcx", 'e': "wsdr", 'f': "drtgvc", 'g': "ftyhbv", 'h': "gyujnb",
	'i': "ujko", 'j': "huikmn", 'k': "jiolm", 'l': "kop", 'm': "njk", 'n': "bhjm", 'o': "iklp", 'p': "ol", 'q': "wa",
	'r': "edft", 's': "awedxz", 't': "rfgy", 'u': "yhji", 'v': "cfgb", 'w': "qase", 'x': "zsdc",
	'y': "tghu", 'z': "asx",
}

// slipsOf has each letter of a domain dropped, doubled, swapped with the next, and replaced by the keys around it.
func slipsOf(domain string) (slips []string) {
	for i := range len(domain) {
		before, letter, after := domain[:i], domain[i:i+1], domain[i+1:]
		if letter == "." {
			continue
		}
		slips = append(slips, before+after, before+letter+letter+after)
		if after != "" && after[0] != '.' {
			slips = append(slips, before+after[:1]+letter+after[1:])
		}
		for _, key := range neighbours[domain[i]] {
			slips = append(slips, before+string(key)+after)
		}
	}
	slices.Sort(slips)
	return slices.DeleteFunc(slices.Compact(slips), func(slip string) bool { return slip == domain })
}

func TestQASCorrectsNineteenOfTwentyGeneratedSlips(t *testing.T) {
	r := rig.Start(t, "")
	right, all := 0, 0
	for meant := range strings.FieldsSeq(`gmail.com yahoo.com hotmail.com outlook.com icloud.com aol.com live.com
		msn.com comcast.net googlemail.com ymail.com protonmail.com verizon.net sbcglobal.net yandex.ru btinternet.com
		bellsouth.net earthlink.net rocketmail.com rediffmail.com yahoo.co.uk yahoo.co.jp yahoo.com.br yahoo.fr
		hotmail.co.uk hotmail.fr hotmail.it outlook.de live.co.uk`) {
		for _, row := range judged(r, slipsOf(meant)) {
			all++
			if row[2] == "jo@"+meant {
				right++
			} else {
				t.Logf("for %s: %q", meant, row)
			}
		}
	}
	t.Logf("%d of %d slips get the right correction", right, all)
	rig.Equal(t, right*100 >= all*95, true)
}

func TestQASLeavesRealDomainsAlone(t *testing.T) {
	r := rig.Start(t, "")
	domains := strings.Fields(string(rig.Must(os.ReadFile("testdata/real-domains.txt"))))
	rows := judged(r, domains)
	rig.Equal(t, len(rows) >= 200, true)
	for _, row := range rows {
		rig.Equal(t, strings.Join(row, " "), row[0]+" verified ")
	}
}
