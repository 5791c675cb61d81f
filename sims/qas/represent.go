package qas

import (
	"cmp"
	"encoding/xml"
	"mime"
	"net/http"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/mockmail/mockmail/internal/base/wire"
	"github.com/mockmail/mockmail/internal/simkit"
)

const (
	xmlType  = "application/xml"
	jsonType = "application/json"
)

var callbackName = regexp.MustCompile(`^[A-Za-z_$][\w$]*(\.[A-Za-z_$][\w$]*|\[\d+\])*$`)

func isCallbackName(s string) bool { return len(s) <= 128 && callbackName.MatchString(s) }

// represent answers in the form that the request asks for: JSON, XML or JSONP.
func represent(x *simkit.Exchange, status int, body any) {
	switch function := x.Query().Get("callback"); {
	case function != "" && status == http.StatusOK:
		x.SetHeader("X-Content-Type-Options", "nosniff")
		x.Send(status, "application/javascript; charset=utf-8",
			slices.Concat([]byte(function+"("), wire.JSON(body), []byte(");")))
	case prefersXML(cmp.Or(x.Query().Get("accept-header"), strings.Join(x.Request.Header.Values("Accept"), ","))):
		document, _ := xml.Marshal(body) // our types always marshal
		x.Send(status, xmlType, append([]byte(xml.Header), document...))
	default:
		x.JSON(status, body)
	}
}

// prefersXML weighs XML against JSON. Of two that weigh the same, the one that is named first wins.
func prefersXML(accept string) bool {
	accept = strings.ToLower(accept)
	if !strings.Contains(accept, "xml") {
		return false
	}
	quality, first := map[string]float64{}, ""
	// The document writes the media type with a hyphen.
	for entry := range strings.SplitSeq(strings.ReplaceAll(accept, "application-xml", xmlType), ",") {
		media, params, _ := mime.ParseMediaType(entry) // it yields the type also if a parameter is malformed
		quality[media], _ = strconv.ParseFloat(cmp.Or(params["q"], "1"), 64)
		if first == "" && (media == xmlType || media == jsonType) {
			first = media
		}
	}
	weigh := func(media string) float64 {
		for _, covering := range []string{media, "application/*", "*/*"} {
			if q, named := quality[covering]; named {
				return q
			}
		}
		return 0
	}
	forXML, forJSON := weigh(xmlType), weigh(jsonType)
	return forXML > forJSON || forXML == forJSON && forXML > 0 && first == xmlType
}
