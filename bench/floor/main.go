// Command floor is the least that a Go server can do: read a request and give a constant reply.
package main

import (
	"io"
	"log"
	"net/http"
	"os"
)

func main() {
	reply := []byte(os.Args[2])
	log.Fatal(http.ListenAndServe(os.Args[1], http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		_, _ = io.Copy(io.Discard, r.Body)
		w.Header().Set("Content-Type", "application/json")
		_, _ = w.Write(reply)
	})))
}
