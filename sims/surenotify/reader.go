package surenotify

import (
	"maps"
	"net/http"
	"slices"
	"strings"
)

// scriptedReader has the names of the webhook example: a browser's headers, and those of the CDN before the service.
var scriptedReader = http.Header{
	"Accept":                       {"image/png,image/svg+xml,image/*;q=0.8,video/*;q=0.8,*/*;q=0.5"},
	"Accept-Encoding":              {"br, gzip, deflate"},
	"Accept-Language":              {"en-us"},
	"CloudFront-Forwarded-Proto":   {"https"},
	"CloudFront-Is-Desktop-Viewer": {"true"},
	"CloudFront-Is-Mobile-Viewer":  {"false"},
	"CloudFront-Is-SmartTV-Viewer": {"false"},
	"CloudFront-Is-Tablet-Viewer":  {"false"},
	"CloudFront-Viewer-Country":    {"TW"},
	"Host":                         {"mail.surenotifyapi.com"},
	"Referer":                      {"https://webmail.example/"},
	"Via":                          {"2.0 0123456789abcdef0123456789abcdef.cloudfront.net (CloudFront)"},
	"X-Amz-Cf-Id":                  {"bW9ja21haWwgc2NyaXB0ZWQgdGhpcyByZWFkZXIncyByZXF1ZXN0Lg=="},
	"X-Amzn-Trace-Id":              {"Root=1-695b7d90-0123456789abcdef01234567"},
	"X-Forwarded-For":              {"192.0.2.10, 198.51.100.20"},
	"X-Forwarded-Port":             {"443"},
	"X-Forwarded-Proto":            {"https"},
}

// clientHeaders writes a reader's headers as the examples do: sorted, name=value, with commas.
func clientHeaders(header http.Header) string {
	var pairs []string
	for _, key := range slices.Sorted(maps.Keys(header)) {
		pairs = append(pairs, key+"="+strings.Join(header[key], ", "))
	}
	return strings.Join(pairs, ", ")
}

// webhookHeaders is a reader's headers as a webhook has them. A real request has a Host and stays as it came.
// A scripted one has only a User-Agent, which would let a parser pass that the vendor's example breaks.
func webhookHeaders(header http.Header) string {
	if header["Host"] == nil {
		header = maps.Clone(header)
		maps.Copy(header, scriptedReader)
	}
	return "{" + clientHeaders(header) + "}"
}
