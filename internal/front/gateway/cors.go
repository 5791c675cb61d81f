package gateway

import (
	"net/http"
	"strings"

	"github.com/mockmail/mockmail/internal/simkit"
)

// answerBrowser lets a page of any origin read the reply, and reports whether the request was a preflight, which
// needs no other answer. No fault strikes a preflight, or the page would never get to see that fault.
func (v *vendor) answerBrowser(x *simkit.Exchange) (preflight bool) {
	r := x.Request
	if r.Header.Get("Origin") == "" {
		return false
	}
	x.SetHeader("Access-Control-Allow-Origin", "*")
	x.SetHeader("Access-Control-Expose-Headers", "Retry-After")
	if r.Method != http.MethodOptions || r.Header.Get("Access-Control-Request-Method") == "" {
		return false
	}
	methods := v.methods(r)
	if methods == nil {
		return false
	}
	x.SetHeader("Access-Control-Allow-Methods", strings.Join(methods, ", "))
	if asked := r.Header.Values("Access-Control-Request-Headers"); asked != nil {
		x.SetHeader("Access-Control-Allow-Headers", strings.Join(asked, ", "))
	}
	x.Send(http.StatusNoContent, "", nil)
	return true
}
