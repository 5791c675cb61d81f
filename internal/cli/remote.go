package cli

import (
	"net"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

const remoteTimeout = 5 * time.Second

// remote is a running server. Its flags read the same variables as those of
// serve, so that a container's health check follows its configuration.
type remote struct {
	url, host, token string
	httpPort         int
}

func (r *remote) addFlags(cmd *cobra.Command) {
	addFlags(cmd, "Server", func(f *pflag.FlagSet) {
		f.StringVar(&r.url, "url", "", "The server's HTTP `URL`, in place of --host and --http-port.")
		f.StringVar(&r.host, "host", defaultHost, "Its host.")
		f.IntVar(&r.httpPort, "http-port", defaultHTTPPort, "Its HTTP port.")
		f.StringVar(&r.token, "token", "", "Its `TOKEN`, if it has one.")
	})
}

// base lets a typed --host or --http-port win over the MOCKMAIL_URL that env has exported.
func (r *remote) base(cmd *cobra.Command) string {
	typed := cmd.Flags().Changed
	if r.url != "" && (typed("url") || !typed("host") && !typed("http-port")) {
		return r.url
	}
	return httpURL(r.host, strconv.Itoa(r.httpPort))
}

// httpURL is where a server that binds that host and port is reached.
func httpURL(host, port string) string {
	host = strings.Trim(host, "[]")
	if host == "" || net.ParseIP(host).IsUnspecified() {
		host = defaultHost
	}
	return "http://" + net.JoinHostPort(host, port)
}
