package main

import (
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"net"
	"net/http"
	"strings"
	"time"

	"github.com/emersion/go-smtp"
)

const memoryBudget = "400MiB"

// memoryLoad returns how many of its requests were served, and how many it made.
type memoryLoad struct {
	name string
	run  func(s *server) (served, made int)
}

func memoryLoads() []memoryLoad {
	const anchor = `<a href=\"https://example.com/p\">x</a>`
	return []memoryLoad{
		{"Twelve mails of 25 MB at once by SMTP, and reading the last", largeBySMTP},
		{"Twelve mails of 25 MB at once at Surenotify", func(s *server) (int, int) {
			body := mailWith(strings.Repeat("x", 25e6), 1)
			return atOnce(12, func() error { return s.discard(http.MethodPost, "/v1/messages", body) })
		}},
		{"Four LINK batches of 20 MB at once, three times", func(s *server) (served, made int) {
			body := "[" + repeat(10_000, `{"fromAddress":"a@example.com","toAddress":"r%d@example.com","refId":"%d",`+
				`"platformId":"EMAILC","platformPartnerId":"11111111111","gateIds":[],"data":"Subject: s\r\n\r\n`+
				strings.Repeat(strings.Repeat("x", 72)+`\r\n`, 24)+`"}`, ",") + "]"
			return atOnce(4, func() error {
				return errors.Join(s.discard(http.MethodPost, "/email/v1/send", body),
					s.discard(http.MethodPost, "/email/v1/send", body),
					s.discard(http.MethodPost, "/email/v1/send", body))
			})
		}},
		{"50 sandboxes of 10,000 mails", manySandboxes},
		{"Showing a mail of 25 MB of links, four times at once", func(s *server) (int, int) {
			return s.show(mailWith(strings.Repeat(anchor, 25e6/len(anchor)), 1))
		}},
		{"Showing one of 50 MB", func(s *server) (int, int) {
			return s.show(mailWith(strings.Repeat(anchor, 50e6/len(anchor)), 1))
		}},
	}
}

// measureMemory gives each load a server of its own, with a budget.
func measureMemory(plain *contender) {
	bounded := plain.with("", "--max-memory", memoryBudget)
	fmt.Printf("\n| With --max-memory %s | Served | Peak | Took |\n|---|---|---|---|\n", memoryBudget)
	for _, l := range memoryLoads() {
		s, _ := bounded.start()
		began := time.Now()
		served, made := l.run(s)
		fmt.Printf("| %s | %d of %d | %.0f MB | %.1f s |\n",
			l.name, served, made, s.megabytes("VmHWM"), time.Since(began).Seconds())
		s.stop()
	}
}

func mailWith(content string, recipients int) string {
	return `{"subject":"s","fromAddress":"shop@example.com","content":"` + content + `","recipients":[` +
		repeat(recipients, `{"address":"r%d@example.com"}`, ",") + `]}`
}

func atOnce(n int, request func() error) (served, made int) {
	results := make(chan error)
	for range n {
		go func() { results <- request() }()
	}
	for range n {
		if err := <-results; err == nil {
			served++
		} else {
			log.Print(err)
		}
	}
	return served, n
}

func (s *server) discard(method, path, body string) error {
	_, err := s.call(method, path, body)
	return err
}

func (s *server) showNewest() error {
	var list struct{ Items []struct{ ID string } }
	must(0, json.Unmarshal([]byte(must(s.call(http.MethodGet, sandboxes+"/default/messages?limit=1", ""))), &list))
	return s.discard(http.MethodGet, sandboxes+"/default/messages/"+list.Items[0].ID, "")
}

func (s *server) show(mail string) (served, made int) {
	must(s.call(http.MethodPost, "/v1/messages", mail))
	return atOnce(4, s.showNewest)
}

func largeBySMTP(s *server) (served, made int) {
	line := base64.StdEncoding.EncodeToString(make([]byte, 57)) + "\r\n"
	source := "Content-Type: application/pdf\r\nContent-Transfer-Encoding: base64\r\n\r\n" +
		strings.Repeat(line, 25e6/len(line))
	served, made = atOnce(12, func() error {
		client := smtp.NewClient(must(net.Dial("tcp", s.addresses().SMTP)))
		defer client.Close()
		return client.SendMail("sender@example.com", []string{"a@example.org"}, strings.NewReader(source))
	})
	shown, _ := atOnce(1, s.showNewest)
	return served + shown, made + 1
}

func manySandboxes(s *server) (served, made int) {
	return atOnce(50, func() error {
		var box struct {
			Credentials struct {
				Surenotify struct {
					Key string `json:"api_key"`
				}
			}
		}
		must(0, json.Unmarshal([]byte(must(s.call(http.MethodPost, sandboxes, ""))), &box))
		own := *s
		own.key = box.Credentials.Surenotify.Key
		for i := range 100 {
			mail := mailWith("<p>Hello</p>", 100)
			if err := own.discard(http.MethodPost, "/v1/messages",
				strings.ReplaceAll(mail, "@", fmt.Sprint(".", i, "@"))); err != nil {
				return err
			}
		}
		return nil
	})
}
