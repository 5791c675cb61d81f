package mockmailtest

import (
	"github.com/mockmail/mockmail"
	"github.com/mockmail/mockmail/internal/front/control"
)

// NewThroughProxy is New for a running server whose control API is called at another URL.
func NewThroughProxy(t TB, server *mockmail.Server, proxyURL string) *Server {
	return attach(t, server, control.NewClient(proxyURL, ""))
}
