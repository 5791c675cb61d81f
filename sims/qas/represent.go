package qas

import (
	"cmp"
	"encoding/xml"
	"net/http"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/mockmail/mockmail/internal/base/wire"
	"github.com/mockmail/mockmail/internal/simkit"
)

var callbackName = regexp.MustCompile(`^[A-Za-z_$][\w$]*(\.[A-Za-z_$][\w$]*|\[\d+\])*$`)

func isCallbackName(s string) bool { return len(s) <= 128 && callbackName.MatchString(s) }

// represent answers in the form that the request asks for: JSON, XML or JSONP.
func represent(x *simkit.Exchange, status int, body any) {
	if x.Request.Header.Get("Origin") != "" {
		x.SetHeader("Access-Control-Allow-Origin", "*")
	}
	switch function := x.Query().Get("callback"); {
	case function != "" && status == http.StatusOK:
		x.SetHeader("X-Content-Type-Options", "nosniff")
		x.Send(status, "application/javascript; charset=utf-8",
			slices.Concat([]byte(function+"("), wire.JSON(body), []byte(");")))
	case prefersXML(cmp.Or(x.Query().Get("accept-header"), x.Request.Header.Get("Accept"))):
		document, _ := xml.Marshal(body) // our types always marshal
		x.Send(status, "application/xml", append([]byte(xml.Header), document...))
	default:
		x.JSON(status, body)
	}
}

// prefersXML takes the document's "application-xml" as well as the real media type.
func prefersXML(accept string) (isXML bool) {
	if !strings.Contains(accept, "xml") {
		return false
	}
	best := 0.0
	for entry := range strings.SplitSeq(accept, ",") {
		media, params, _ := strings.Cut(entry, ";")
		quality := 1.0
		if _, q, found := strings.Cut(params, "q="); found {
			quality, _ = strconv.ParseFloat(strings.TrimSpace(q), 64)
		}
		media = strings.ToLower(strings.TrimSpace(media))
		switch media {
		case "application/xml", "application-xml", "application/json":
			if quality > best {
				best, isXML = quality, media != "application/json"
			}
		}
	}
	return isXML
}
