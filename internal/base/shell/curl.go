package shell

import (
	"maps"
	"net/http"
	"slices"
	"strings"
	"unicode"
)

// Curl is the command that makes a request. A header without values is one that curl must not add.
// A body that is not whole is left for the reader to put into a file.
func Curl(method, url string, header http.Header, body []byte, whole bool) string {
	words := []string{"curl"}
	hasBody := len(body) > 0 || !whole
	switch {
	case method == http.MethodHead && !hasBody:
		words = append(words, "--head")
	case hasBody && method != http.MethodPost, !hasBody && method != http.MethodGet:
		words = append(words, "-X", Quote(method))
	}
	lines := []string{strings.Join(append(words, urlWords(url)...), " ")}
	lines = append(lines, headerOptions(header)...)
	if _, typed := header["Content-Type"]; hasBody && !typed {
		lines = append(lines, "-H Content-Type:") // or curl would add its own
	}
	switch text := string(body); {
	case !whole:
		lines = append(lines, "--data-binary @body.bin")
	case strings.ContainsFunc(text, Unprintable): // a pipe can carry a NUL, which an argument cannot
		lines[0] = printf(text) + " | " + lines[0]
		lines = append(lines, "--data-binary @-")
	case hasBody:
		lines = append(lines, "--data-raw "+Quote(text))
	}
	return strings.Join(lines, " \\\n  ")
}

// urlWords is a URL, with the options that keep curl from changing it.
func urlWords(url string) (words []string) {
	if strings.ContainsAny(url, "[]{}") {
		words = append(words, "--globoff")
	}
	if strings.Contains(url, "/.") {
		words = append(words, "--path-as-is")
	}
	scheme, rest, _ := strings.Cut(url, "://")
	host, target, _ := strings.Cut(rest, "/")
	// In a URL, curl would cut at the # and encode what is not ASCII.
	if strings.ContainsFunc(target, func(r rune) bool { return r == '#' || r > unicode.MaxASCII }) {
		return append(words, "--request-target", Quote("/"+target), Quote(scheme+"://"+host))
	}
	return append(words, Quote(url))
}

func headerOptions(header http.Header) (options []string) {
	for _, name := range slices.Sorted(maps.Keys(header)) {
		if slices.Contains([]string{"Content-Length", "Accept-Encoding", "Connection", "Proxy-Connection"}, name) {
			continue
		}
		if len(header[name]) == 0 {
			options = append(options, "-H "+Quote(name+":"))
		}
		for _, value := range header[name] {
			field := name + ": " + value
			if value == "" {
				field = name + ";" // curl's way to send it empty
			}
			options = append(options, "-H "+Quote(field))
		}
	}
	return options
}
