// Command client is the Go app of the matrix. Usage: client LIBRARY TARGET
package main

import (
	"io"
	"log"
	"net/http"
	"net/smtp"
	"os"
)

func main() {
	if err := send(os.Args[1], os.Args[2]); err != nil {
		log.Fatal(err)
	}
}

func send(library, target string) error {
	client := http.DefaultClient
	switch library {
	case "smtp":
		return smtp.SendMail(target+":25", nil, "sender@example.com", []string{"jo@example.org"}, []byte("\r\nHello"))
	case "transport":
		client = &http.Client{Transport: &http.Transport{}}
	}
	body, err := os.Open("mail.json")
	if err != nil {
		return err
	}
	req, err := http.NewRequest(http.MethodPost, target, body)
	if err != nil {
		return err
	}
	req.Header.Set("x-api-key", "test-key")
	req.Header.Set("Content-Type", "application/json")
	resp, err := client.Do(req)
	if err != nil {
		return err
	}
	defer resp.Body.Close()
	_, err = io.Copy(os.Stdout, resp.Body)
	return err
}
