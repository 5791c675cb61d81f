// Run it with: mockmail run -- go test
package bounce_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"
)

// post sends JSON to mockmail, and decodes the reply into a pointer.
func post(t *testing.T, path, key, body string, reply any) {
	t.Helper()
	req, err := http.NewRequest(http.MethodPost, os.Getenv("MOCKMAIL_URL")+path, strings.NewReader(body))
	if err != nil {
		t.Fatal(err)
	}
	req.Header.Set("Content-Type", "application/json")
	req.Header.Set("x-api-key", key)
	resp, err := http.DefaultClient.Do(req)
	if err != nil {
		t.Fatal(err)
	}
	defer resp.Body.Close()
	if err := json.NewDecoder(resp.Body).Decode(reply); err != nil || resp.StatusCode >= 300 {
		t.Fatal(path, resp.Status, err)
	}
}

func TestALateBounceReachesTheWebhook(t *testing.T) {
	reasons := make(chan string, 1)
	app := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		var event struct{ Bounce struct{ Reason string } }
		if json.NewDecoder(r.Body).Decode(&event) == nil {
			reasons <- event.Bounce.Reason
		}
	}))
	defer app.Close()

	// A sandbox of its own lets this test run beside others.
	var sandbox struct {
		ID          string
		Credentials struct {
			Surenotify struct {
				Key string `json:"api_key"`
			}
		}
	}
	post(t, "/_mockmail/v1/sandboxes", "", `{"clock":{"frozen":true}}`, &sandbox)
	key := sandbox.Credentials.Surenotify.Key

	post(t, "/v1/webhooks", key, fmt.Sprintf(`{"type":6,"url":%q}`, app.URL), new(any))
	post(t, "/v1/messages", key, `{"subject":"Welcome","fromAddress":"shop@example.com","content":"Hello",
		"recipients":[{"address":"late-bounce@mockmail.test"}]}`, new(any))
	post(t, "/_mockmail/v1/sandboxes/"+sandbox.ID+"/clock/advance", "", `{"by":"1m"}`, new(any))

	// The advance has returned, so the webhook has been posted.
	if len(reasons) != 1 || <-reasons != "User unknown" {
		t.Fatal("the bounce did not arrive")
	}
}
