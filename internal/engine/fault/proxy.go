package fault

import (
	"fmt"
	"net/http"
)

const proxyPage = "<html>\r\n<head><title>%[1]d %[2]s</title></head>\r\n" +
	"<body>\r\n<h1>%[1]d %[2]s</h1>\r\n</body>\r\n</html>\r\n"

// proxyKind answers as a proxy in front of the vendor would, to a client that expects JSON.
func proxyKind() kind {
	return kind{
		key: "proxy_error",
		in:  func(s *Spec) bool { return s.ProxyError != 0 },
		plan: func(f *Fault, p *Plan) {
			p.Ignored, p.Status = true, f.ProxyError
			p.Body = fmt.Appendf(nil, proxyPage, f.ProxyError, http.StatusText(f.ProxyError))
			p.Headers = map[string]string{"Content-Type": "text/html"}
		},
	}
}
