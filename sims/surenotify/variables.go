package surenotify

import (
	"bytes"
	"encoding/json"
	"iter"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/mockmail/mockmail/internal/base/wire"
	"github.com/mockmail/mockmail/internal/engine/journal"
)

// variable is one of a recipient's own values, which can be any JSON.
type variable struct {
	name  string
	value json.RawMessage
}

// variables is how a mail keeps them: a map would be a third of its memory.
type variables []variable

func keep(sent map[string]json.RawMessage) variables {
	kept := make(variables, 0, len(sent))
	for name, value := range sent {
		kept = append(kept, variable{name, value})
	}
	return kept
}

func (v variables) get(name string) json.RawMessage {
	for _, candidate := range v {
		if candidate.name == name {
			return candidate.value
		}
	}
	return nil
}

// object is the variables as the vendor shows them.
func (v variables) object() map[string]json.RawMessage {
	object := make(map[string]json.RawMessage, len(v))
	for _, each := range v {
		object[each.name] = each.value
	}
	return object
}

// longestEscape is the most that JSON can spend on one character.
const longestEscape = len(`\ud83d\udc06`)

// text is a value as it goes into a mail: a string as it is, and anything else as JSON, however the client escaped it.
func text(value json.RawMessage) string {
	var s string
	if value[0] == '"' && json.Unmarshal(value, &s) == nil {
		return s
	}
	var compact bytes.Buffer
	_ = json.Compact(&compact, value) // it has been parsed before
	if compact.Len() > maxVariableLength*longestEscape {
		return compact.String() // too long either way
	}
	return wire.Unescape(compact.String())
}

// placeholder is one {{name}} and its place in a template.
type placeholder struct {
	name       string
	start, end int
}

func scan(template string) iter.Seq[placeholder] {
	return func(yield func(placeholder) bool) {
		for from := 0; ; {
			open := strings.Index(template[from:], "{{")
			if open < 0 {
				return
			}
			open += from
			length := strings.IndexAny(template[open+2:], "{}")
			if length < 0 {
				return
			}
			closing := open + 2 + length
			from = open + 1
			if length == 0 || !strings.HasPrefix(template[closing:], "}}") {
				continue
			}
			from = closing + 2
			if !yield(placeholder{template[open+2 : closing], open, from}) {
				return
			}
		}
	}
}

// placeholders lists the names that templates use, each once. It stops at more
// than any recipient can have.
func placeholders(templates ...string) (names []string) {
	for _, template := range templates {
		for p := range scan(template) {
			if len(names) <= 2*maxVariables && !slices.Contains(names, p.name) {
				names = append(names, p.name)
			}
		}
	}
	return names
}

// grown is the most that a template can take with values of the given length.
func grown(template string, longest int) int {
	return len(template) + strings.Count(template, "{{")*longest
}

func (v variables) unresolved(names []string, to string) *journal.Finding {
	var missing []string
	for _, name := range names {
		if v.get(name) == nil {
			missing = append(missing, "{{"+name+"}}")
		}
	}
	if missing == nil {
		return nil
	}
	return unresolvedVariable.Found("%s has no value for %s, which stays in the mail as typed",
		to, strings.Join(missing, ", "))
}

// notText reports the values that no reader is meant to see: null, an array or an object.
func (v variables) notText(to string) *journal.Finding {
	var odd []string
	for _, each := range v {
		if first := each.value[0]; first == 'n' || first == '[' || first == '{' {
			odd = append(odd, "{{"+each.name+"}} is "+text(each.value))
		}
	}
	if odd == nil {
		return nil
	}
	slices.Sort(odd)
	return variableNotText.Found("a mail to %s would show these variables as JSON: %s", to, strings.Join(odd, ", "))
}

// span is a range of a template.
type span struct{ start, end int }

// fill replaces the placeholders in one pass, so a value is never read as a
// template. Within the links, which are in order, a value that lands in the
// query is percent-encoded, even if an earlier value began that query.
func (v variables) fill(template string, links []span) string {
	var out strings.Builder
	var link urlPlace
	done := 0
	for p := range scan(template) {
		raw := v.get(p.name)
		if raw == nil {
			continue
		}
		for len(links) > 0 && links[0].end <= p.start {
			links, link = links[1:], inPath
		}
		value := text(raw)
		if len(links) > 0 && links[0].start <= p.start {
			link = link.after(template[max(done, links[0].start):p.start])
			if link == inQuery {
				value = strings.ReplaceAll(url.QueryEscape(value), "+", "%20")
			}
			link = link.after(value)
		}
		out.WriteString(template[done:p.start])
		out.WriteString(value)
		done = p.end
	}
	if done == 0 {
		return template
	}
	return out.String() + template[done:]
}

// urlPlace is how far a URL has got.
type urlPlace int

const (
	inPath urlPlace = iota
	inQuery
	inFragment
)

func (place urlPlace) after(text string) urlPlace {
	switch {
	case strings.Count(text, "#") > strings.Count(text, "&#"): // "&#" starts a character reference
		return inFragment
	case place == inPath && strings.Contains(text, "?"):
		return inQuery
	}
	return place
}

func (v variables) fillText(template string) string { return v.fill(template, nil) }

func (v variables) fillURL(template string) string {
	return v.fill(template, []span{{0, len(template)}})
}

var linkAttribute = regexp.MustCompile(`(?i)\s(?:href|src)\s*=\s*("[^"]*"|'[^']*'|[^\s>]+)`)

func (v variables) fillHTML(template string) string {
	if len(v) == 0 || !strings.Contains(template, "{{") {
		return template
	}
	var links []span
	for at := 0; ; {
		match := linkAttribute.FindStringSubmatchIndex(template[at:])
		if match == nil {
			return v.fill(template, links)
		}
		links, at = append(links, span{at + match[2], at + match[3]}), at+match[1]
	}
}
