package shell

import "testing"

func TestAWordIsQuotedForCmd(t *testing.T) {
	for text, want := range map[string]string{
		`mockmail-explore\hang.yaml`: `mockmail-explore\hang.yaml`,
		``:                           `""`,
		`C:\Program Files\app.exe`:   `"C:\Program Files\app.exe"`,
		`C:\my data\`:                `"C:\my data\\"`,
		`it's`:                       `"it's"`,
		`a,b`:                        `"a,b"`,
		`del state & echo ^ >log`:    `"del state & echo ^ >log"`,
		`say "a & b"`:                `^"say \^"a ^& b\^"^"`,
		`a\"b`:                       `^"a\\\^"b^"`,
		`%PATH% !PATH!`:              `^"^%PATH^% ^!PATH^!^"`,
		"one\ndel two":               "^\"one^\n\ndel two^\"",
	} {
		if got := quoteCmd(text); got != want {
			t.Errorf("%q is quoted as %s, want %s", text, got, want)
		}
	}
}
