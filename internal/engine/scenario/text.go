package scenario

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"sort"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"gopkg.in/yaml.v3"

	"github.com/mockmail/mockmail/internal/base/limits"
)

// decodeText turns a file, as editors and shells save it, into UTF-8 with LF line ends.
func decodeText(name string, data []byte) (string, error) {
	if len(data) > limits.ScenarioBytes {
		return "", Errors{{name, 1, 1, "a scenario is at most " + limits.Size(limits.ScenarioBytes)}}
	}
	if order, ok := utf16Order(data); ok {
		data, _ = unicode.UTF16(order, unicode.UseBOM).NewDecoder().Bytes(data)
	}
	text := strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(data))
	text = strings.TrimRight(strings.TrimLeft(text, "\uFEFF"), "\x1a")
	for i, r := range text {
		if r == utf8.RuneError && !strings.HasPrefix(text[i:], "\uFFFD") {
			return "", errorAt(name, text, i,
				fmt.Sprintf("the byte 0x%02X is not UTF-8; save the file as UTF-8", text[i]))
		}
		if r < ' ' && r != '\n' && r != '\t' {
			return "", errorAt(name, text, i,
				fmt.Sprintf("the control character U+%04X cannot stand in a scenario; save the file as UTF-8 text", r))
		}
	}
	return text, nil
}

// utf16Order knows UTF-16 by its byte-order mark, or by the zero half of a first ASCII character.
func utf16Order(data []byte) (unicode.Endianness, bool) {
	switch {
	case len(data) < 2:
	case data[0] == 0xFF && data[1] == 0xFE, data[0] != 0 && data[1] == 0:
		return unicode.LittleEndian, true
	case data[0] == 0xFE && data[1] == 0xFF, data[0] == 0 && data[1] != 0:
		return unicode.BigEndian, true
	}
	return unicode.LittleEndian, false
}

func errorAt(name, text string, offset int, message string) error {
	before := text[:max(0, min(offset, len(text)))]
	column := utf8.RuneCountInString(before[strings.LastIndexByte(before, '\n')+1:]) + 1
	return Errors{{name, strings.Count(before, "\n") + 1, column, message}}
}

// parseTree returns the root of the one document in text, or nil if there is none.
func parseTree(name, text string) (*yaml.Node, error) {
	documents, err := parseDocuments(jsonAsYAML(text))
	switch {
	case err != nil:
		return nil, explainSyntax(name, text, err)
	case len(documents) > 1:
		return nil, Errors{
			{name, documents[1].Line, documents[1].Column, "a second document starts here; a scenario file holds one"},
		}
	case len(documents) == 0:
		return nil, nil
	}
	return documents[0].Content[0], nil
}

// parseDocuments leaves out empty documents, such as the one after a closing "---".
func parseDocuments(text string) ([]*yaml.Node, error) {
	var documents []*yaml.Node
	for d := yaml.NewDecoder(strings.NewReader(text)); len(documents) < 2; {
		var doc yaml.Node
		if err := d.Decode(&doc); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		if len(doc.Content) > 0 && !isNull(doc.Content[0]) {
			documents = append(documents, &doc)
		}
	}
	return documents, nil
}

var jsonEscape = regexp.MustCompile(`(?i)\\ud[89ab][0-9a-f]{2}\\ud[c-f][0-9a-f]{2}|\\.`)

// jsonAsYAML mends the valid JSON that yaml.v3 refuses: tabs, surrogate pairs and "\/".
func jsonAsYAML(text string) string {
	if !json.Valid([]byte(text)) {
		return text
	}
	return jsonEscape.ReplaceAllStringFunc(strings.ReplaceAll(text, "\t", " "), func(escape string) string {
		var plain string
		if (len(escape) > 2 || escape == `\/`) && json.Unmarshal([]byte(`"`+escape+`"`), &plain) == nil {
			return plain
		}
		return escape
	})
}

var (
	yamlPrefix = regexp.MustCompile(`^yaml: (line \d+: )?`)
	looksJSON  = regexp.MustCompile(`^\s*[{\[][\s{]*"`)
	bareGlob   = regexp.MustCompile(`[:\-] +(\*)`)
)

// explainSyntax finds the place of a syntax error. yaml.v3 gives no column, and
// its line is often where the enclosing block began, so this looks for the
// fewest leading lines that fail in the same way.
func explainSyntax(name, text string, cause error) error {
	var bad *json.SyntaxError
	if looksJSON.MatchString(text) && errors.As(json.Unmarshal([]byte(text), new(json.RawMessage)), &bad) {
		return errorAt(name, text, int(bad.Offset)-1, "bad JSON: "+bad.Error())
	}
	lines := bytes.SplitAfter([]byte(text), []byte("\n"))
	starts := make([]int, len(lines)+1)
	for i, line := range lines {
		starts[i+1] = starts[i] + len(line)
	}
	n := sort.Search(len(lines)-1, func(i int) bool {
		_, err := parseDocuments(text[:starts[i+1]])
		return err != nil && err.Error() == cause.Error()
	})
	if n > 0 && bytes.ContainsRune(lines[n-1], '\u00a0') { // it runs a line into the next
		n--
	}
	line := string(lines[n])
	indent := len(line) - len(strings.TrimLeft(line, " \t"))
	if tab := strings.IndexByte(line[:len(line)-len(strings.TrimLeft(line, " \t-"))], '\t'); tab >= 0 {
		return errorAt(name, text, starts[n]+tab, "a tab cannot indent YAML; use spaces")
	}
	if space := strings.IndexRune(line, '\u00a0'); space >= 0 {
		return errorAt(name, text, starts[n]+space,
			"this is a no-break space, as text copied from a web page has; type a plain one")
	}
	if strings.HasPrefix(line, "```") {
		return errorAt(name, text, starts[n], "this is a Markdown fence; delete the lines of backticks")
	}
	if star := bareGlob.FindStringSubmatchIndex(line); star != nil {
		return errorAt(name, text, starts[n]+star[2],
			"* starts an alias, and this one is unknown; put a glob in quotes")
	}
	return errorAt(name, text, starts[n]+indent, "bad YAML: "+yamlPrefix.ReplaceAllString(cause.Error(), ""))
}
