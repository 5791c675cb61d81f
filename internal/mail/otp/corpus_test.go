package otp

import (
	"cmp"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gopkg.in/yaml.v3"

	"github.com/mockmail/mockmail/internal/mail/mimemsg"
)

// example is a mail of the corpus.
type example struct {
	Code, Subject, Text, HTML string
	Missed                    bool   // Find is known to give no code for it
	Wrong                     string // Find is known to give this in place of Code
}

func (e example) parsed() *mimemsg.Parsed {
	var mail mimemsg.Mail
	if e.Text != "" {
		mail.Bodies = append(mail.Bodies, mimemsg.Text(e.Text))
	}
	if e.HTML != "" {
		mail.Bodies = append(mail.Bodies, mimemsg.HTML(e.HTML))
	}
	mail.Subject = e.Subject
	return mimemsg.Parse(mail.Bytes())
}

// Run it with -v for the score.
func TestCorpus(t *testing.T) {
	files, err := filepath.Glob("testdata/*.yaml")
	if err != nil || len(files) == 0 {
		t.Fatalf("no corpus: %v", err)
	}
	for _, file := range files {
		t.Run(filepath.Base(file), func(t *testing.T) {
			source, err := os.Open(file)
			if err != nil {
				t.Fatal(err)
			}
			defer source.Close()
			var examples []example
			decoder := yaml.NewDecoder(source)
			decoder.KnownFields(true)
			if err := decoder.Decode(&examples); err != nil {
				t.Fatal(err)
			}
			score := map[string]int{}
			for _, e := range examples {
				got := Find(e.parsed())
				score[outcome(got, e.Code)]++
				if e.Missed && got != "" || !e.Missed && got != cmp.Or(e.Wrong, e.Code) {
					t.Errorf("found %q in %+v", got, e)
				}
			}
			t.Logf("%d mails: %v", len(examples), score)
		})
	}
}

func outcome(got, want string) string {
	switch {
	case got == "" && want == "":
		return "rightly none"
	case got == want:
		return "right"
	case got == "":
		return "missed"
	}
	return "wrong"
}

func TestACodeIsNotCutWhereReadingStops(t *testing.T) {
	const sentence = " Your verification code is 4829 1375"
	for kept := range len(sentence) {
		if got := Find(example{Text: strings.Repeat("x", textRead-kept) + sentence}.parsed()); got != "" {
			t.Errorf("%q gives %q", sentence[:kept], got)
		}
	}
}

func FuzzACodeIsShort(f *testing.F) {
	f.Add("482913 is your code", "İhr Code lautet:\n4\n8\n2\n9\nコードは【１２３４】")
	f.Fuzz(func(t *testing.T, subject, body string) {
		code := Find(&mimemsg.Parsed{Subject: subject, Shown: []mimemsg.Body{{Text: body}}})
		if code != "" && (len(code) < 4 || len(code) > 14 || strings.ContainsAny(code, " \n")) {
			t.Fatalf("%q and %q give %q", subject, body, code)
		}
	})
}

func BenchmarkFind(b *testing.B) {
	for name, body := range map[string]string{
		"usual":      "Your code is 482913.\n" + strings.Repeat("Thank you for shopping with us today.\n", 50),
		"only codes": strings.Repeat("Your code for the number is 482913.\n", 100_000),
	} {
		b.Run(name, func(b *testing.B) {
			for mail := (example{Text: body}).parsed(); b.Loop(); {
				Find(mail)
			}
		})
	}
}
