package mockmail_test

import (
	"fmt"
	"io"
	"net/http"

	"github.com/mockmail/mockmail"
)

func ExampleStart() {
	server, err := mockmail.Start(mockmail.Options{ScenarioText: `mailboxes: [{match: "*@gone.example", like: full}]`})
	if err != nil {
		panic(err)
	}
	defer server.Close()

	reply, err := http.Get(server.URL + "/v2/validity/jo@gone.example?timeout=5&key=test-key")
	if err != nil {
		panic(err)
	}
	defer reply.Body.Close()
	body, _ := io.ReadAll(reply.Body)
	fmt.Println(string(body))
	// Output: {"address":"jo@gone.example","result":"undeliverable","full":true}
}
