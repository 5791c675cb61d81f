package fault

import (
	"cmp"
	"encoding/json"
	"maps"
	"net/http"
	"slices"

	"golang.org/x/net/http/httpguts"

	"github.com/mockmail/mockmail/internal/base/schema"
)

// statusKind answers in the vendor's place, with its envelope or a given body.
func statusKind() kind {
	return kind{
		key:   "status",
		in:    func(s *Spec) bool { return (s.Status != 0 || s.Body != nil) && s.RateLimit == nil },
		check: checkHeaders,
		plan:  func(f *Fault, p *Plan) { f.answer(p, http.StatusOK) },
	}
}

func checkHeaders(s *Spec) error { return CheckHeaders(s.Headers) }

// CheckHeaders blames a field named headers that HTTP could not carry.
func CheckHeaders(headers map[string]string) error {
	for _, name := range slices.Sorted(maps.Keys(headers)) {
		if !httpguts.ValidHeaderFieldName(name) || !httpguts.ValidHeaderFieldValue(headers[name]) {
			return schema.Blame("headers", "the header %q has a character that HTTP does not allow", name)
		}
	}
	return nil
}

func (f *Fault) answer(p *Plan, usualStatus int) {
	p.Ignored, p.Status, p.Body = true, cmp.Or(f.Status, usualStatus), f.Body
	p.Headers = map[string]string{}
	var text string
	if json.Unmarshal(f.Body, &text) == nil {
		p.Body = append([]byte{}, text...)
	}
	if p.Body != nil {
		p.Headers["Content-Type"] = "text/plain; charset=utf-8"
		if json.Valid(p.Body) {
			p.Headers["Content-Type"] = "application/json"
		}
	}
	for _, name := range slices.Sorted(maps.Keys(f.Headers)) {
		p.Headers[http.CanonicalHeaderKey(name)] = f.Headers[name]
	}
}
