// Command send is the Go app of the interop tests.
package main

import (
	"io"
	"log"
	"net/http"
	"os"
	"strings"
)

func main() {
	if err := send(); err != nil {
		log.Fatal(err)
	}
}

func send() error {
	req, err := http.NewRequest(http.MethodPost,
		"https://mail.surenotifyapi.com/v1/messages", strings.NewReader(os.Args[1]))
	if err != nil {
		return err
	}
	if proxy, _ := http.ProxyFromEnvironment(req); proxy == nil || proxy.String() != os.Getenv("MOCKMAIL_URL") {
		log.Fatal("not redirected")
	}
	req.Header.Set("x-api-key", os.Getenv("MOCKMAIL_SURENOTIFY_API_KEY"))
	req.Header.Set("Content-Type", "application/json")
	resp, err := http.DefaultClient.Do(req)
	if err != nil {
		return err
	}
	defer resp.Body.Close()
	_, err = io.Copy(os.Stdout, resp.Body)
	return err
}
