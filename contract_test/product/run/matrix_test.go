//go:build interop && linux

package run_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

// matrix has the command for each row of the manual's table of clients.
func matrix(t *testing.T) map[string][]string {
	web := func(name string) []string { return client(t, name, sendURL) }
	smtp := func(name string) []string { return client(t, name, smtpHost) }
	sftp := func(name string) []string { return client(t, name, sftpHost) }
	page := "file://" + rig.Must(filepath.Abs("testdata/page.html"))
	return map[string][]string{
		"Node | `fetch`":                 web("node fetch"),
		"Node | `https`":                 web("node https"),
		"Node | axios":                   web("node axios"),
		"Node | got":                     web("node got"),
		"Node | undici":                  web("node undici"),
		"Node | nodemailer (SMTP)":       smtp("node nodemailer"),
		"Node | ssh2-sftp-client (SFTP)": sftp("node ssh2"),
		"Node | `fetch`, if the command replaces `NODE_OPTIONS`": append([]string{"env", "NODE_OPTIONS=--no-warnings"},
			web("node fetch")...),
		"Node | `fetch`, if the command replaces `NODE_OPTIONS` and names Node by its path": {
			"env", "NODE_OPTIONS=--no-warnings", rig.Must(exec.LookPath("node")), "client.mjs", "fetch", sendURL,
		},

		"Python | `urllib`":                                 web("python urllib"),
		"Python | `http.client`":                            web("python http_client"),
		"Python | urllib3":                                  web("python urllib3"),
		"Python | requests":                                 web("python requests"),
		"Python | requests under gevent":                    web("python gevent"),
		"Python | `urllib` under eventlet":                  web("python eventlet"),
		"Python | httpx":                                    web("python httpx"),
		"Python | httpx with its own transport and CA file": web("python httpx_transport"),
		"Python | httpx on uvloop":                          web("python httpx_uvloop"),
		"Python | aiohttp":                                  web("python aiohttp"),
		"Python | aiohttp with aiodns on uvloop":            web("python aiohttp_aiodns"),
		"Python | Tornado":                                  web("python tornado"),
		"Python | pycurl":                                   web("python pycurl"),
		"Python | `smtplib` (SMTP)":                         smtp("python smtplib"),
		"Python | paramiko (SFTP)":                          sftp("python paramiko"),
		"Python | aiohttp, if the command replaces `PYTHONPATH`": append([]string{"env", "PYTHONPATH=src"},
			web("python aiohttp")...),
		"Python | aiohttp under `python -I`": {python, "-I", "client.py", "aiohttp", sendURL},

		"Ruby | `Net::HTTP`":                     web("ruby net/http"),
		"Ruby | `Net::HTTP` with resolv-replace": web("ruby resolv-replace,net/http"),
		"Ruby | http.rb":                         web("ruby http"),
		"Ruby | Faraday":                         web("ruby faraday"),
		"Ruby | Excon":                           web("ruby excon"),
		"Ruby | httpclient":                      web("ruby httpclient"),
		"Ruby | Typhoeus":                        web("ruby typhoeus"),
		"Ruby | `Net::SMTP` (SMTP)":              smtp("ruby net/smtp"),
		"Ruby | net-sftp (SFTP)":                 sftp("ruby net/sftp"),

		"PHP | curl":   web("php curl"),
		"PHP | Guzzle": web("php guzzle"),
		"PHP | Guzzle without the curl extension":                                web("php guzzle-streams"),
		"PHP | `fopen`, with the header from `wrapper_data`":                     web("php wrapper-data"),
		"PHP | Symfony HttpClient":                                               web("php symfony"),
		"PHP | `file_get_contents`":                                              web("php stream"),
		"PHP | `file_get_contents`, if a function reads `$http_response_header`": web("php stream-in-function"),
		"PHP | `file_get_contents` of an `http://` URL": client(t,
			"php stream", strings.Replace(sendURL, "https", "http", 1)),
		"PHP | `file_get_contents` in `php -r`": {
			"php", "-r", "file_get_contents($argv[1]) or exit(1);", validateURL,
		},
		"PHP | `file_get_contents` under `open_basedir`": {
			"php", "-d", "open_basedir=.", "client.php", "stream", sendURL,
		},
		"PHP | PHPMailer (SMTP)": smtp("php phpmailer"),

		"Perl | LWP":                web("perl lwp"),
		"Perl | `HTTP::Tiny`":       web("perl tiny"),
		"Perl | Mojolicious":        web("perl mojo"),
		"Perl | `Net::SMTP` (SMTP)": smtp("perl smtp"),

		"Java | `HttpClient`":                           web("java HttpClient"),
		"Java | `HttpURLConnection`":                    web("java HttpURLConnection"),
		"Java | OkHttp":                                 web("java OkHttp"),
		"Java | Apache HttpClient 4, `createSystem()`":  web("java apache4-system"),
		"Java | Apache HttpClient 5, `createSystem()`":  web("java apache5-system"),
		"Java | Apache HttpClient 4, `createDefault()`": web("java apache4-default"),
		"Java | Apache HttpClient 5, `createDefault()`": web("java apache5-default"),

		"Go | `http.DefaultClient`":           web("go default"),
		"Go | An `http.Transport` of its own": web("go transport"),
		"Go | `net/smtp` (SMTP)":              smtp("go smtp"),

		"Shell | curl":                    web("sh curl"),
		"Shell | wget":                    web("sh wget"),
		"Shell | swaks (SMTP)":            smtp("sh swaks"),
		"Shell | curl (SMTP)":             smtp("sh curl-smtp"),
		"Shell | OpenSSH's `sftp` (SFTP)": sftp("sh sftp"),

		"Browser | Chromium, with the recipe":   client(t, "sh chromium", page),
		"Browser | Playwright, with the recipe": {"node", "playwright.mjs", page},
	}
}

// outcome is a cell of the table.
func outcome(cmd *exec.Cmd) (cell, output string) {
	out, err := cmd.CombinedOutput()
	output = string(out)
	switch {
	case err == nil:
		return "yes", output
	case strings.Contains(output, "mockmail: requests: none"):
		return "**escapes**", output
	}
	return "fails", output
}

func TestInteropTheManualsTableOfClientsIsTrue(t *testing.T) {
	commands := matrix(t)
	row := regexp.MustCompile(`(?m)^\| (\w+ \| [^|]+) \| (yes|fails|\*\*escapes\*\*) \| (\S+) \|(.*)\|$`)
	for _, cells := range row.FindAllStringSubmatch(rig.FilesOf(t, ".md")["docs/clients.md"], -1) {
		name, plain, isolated, remedy := cells[1], cells[2], cells[3], strings.TrimSpace(cells[4])
		command := commands[name]
		delete(commands, name)
		if command == nil || (plain == "yes") != (remedy == "") {
			t.Errorf("%s is not in the matrix, or does not have a remedy just if it needs one", name)
			continue
		}
		flags := reached
		if strings.Contains(name, "http://") {
			flags += " --allow plain-http"
		}
		for flag, want := range map[string]string{"": plain, "--isolate": isolated} {
			t.Run(name+" "+flag, func(t *testing.T) {
				t.Parallel()
				if got, output := outcome(run(t, flags+" "+flag, command...)); got != want {
					t.Errorf("%s, and the manual says %s:\n%s", got, want, output)
				}
			})
		}
	}
	for name := range commands {
		t.Errorf("the manual's table lacks %s", name)
	}
}

func TestInteropQASsOtherHostsAreReached(t *testing.T) {
	var urls []string
	for _, host := range []string{
		"ap02.us.qasemail.qas.com", "primary.api.leadspend.com", "secondary.api.leadspend.com",
	} {
		urls = append(urls, strings.Replace(validateURL, "api2.qasemail.qas.com", host, 1))
	}
	for name, command := range map[string][]string{
		"the proxy": {"curl", "-q", "-sS"},
		"Node":      {"node", "-e", "process.argv.slice(1).map(async u => console.log(await (await fetch(u)).text()))"},
		"Python":    {python, "-c", "import sys, httpx\nfor u in sys.argv[1:]: print(httpx.get(u).text)"},
	} {
		for _, flag := range []string{"", "--isolate"} {
			t.Run(name+" "+flag, func(t *testing.T) {
				t.Parallel()
				output := rig.Exits(t, run(t, reached+" "+flag, slices.Concat(command, urls)...), 0)
				rig.Equal(t, strings.Count(output, `"verified"`), len(urls))
			})
		}
	}
}

func TestInteropTheBrowserRecipesAreTheOnesThatRun(t *testing.T) {
	manual := rig.FilesOf(t, ".md")["docs/clients.md"]
	for _, file := range []string{"client.sh", "playwright.mjs"} {
		_, recipe, _ := strings.Cut(string(rig.Must(os.ReadFile("testdata/"+file))), "The manual's recipe:\n")
		lines := strings.Split(recipe, "\n")
		for _, line := range lines[:map[string]int{"client.sh": 3, "playwright.mjs": 5}[file]] {
			rig.Contains(t, manual, strings.TrimSpace(line))
		}
	}
}
