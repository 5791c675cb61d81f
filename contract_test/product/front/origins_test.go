package front_test

import (
	"testing"

	"github.com/mockmail/mockmail"
	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

const sandboxes = "/_mockmail/v1/sandboxes"

func allowing(origins ...string) func(*mockmail.Options) {
	return func(o *mockmail.Options) { o.AllowOrigins = origins }
}

func TestOnlyTheAllowedOriginsMayCallTheControlAPI(t *testing.T) {
	r := rig.Start(t, "", allowing("http://localhost:*", "https://*.shop.example", "HTTPS://App.example:443/"))
	for origin, allowed := range map[string]bool{
		"http://localhost:3000": true, "https://pr-1.shop.example": true, "https://app.example": true,
		"http://app.example": false, "https://app.example:8443": false, "https://evilshop.example": false,
		"https://a.shop.example.evil.example": false, "http://localhost.evil.example": false, "null": false,
	} {
		asked := r.Do("OPTIONS", sandboxes, "", "Origin", origin, "Access-Control-Request-Method", "POST")
		made := r.Do("POST", sandboxes, "", "Origin", origin, "Sec-Fetch-Site", "cross-site")
		if allowed {
			rig.Equal(t, asked.OK(204).Header.Get("Access-Control-Allow-Origin"), origin)
			rig.Equal(t, made.OK(201).Header.Get("Access-Control-Allow-Origin"), origin)
		} else {
			rig.Equal(t, asked.OK(403).Header.Get("Access-Control-Allow-Origin"), "")
			rig.Contains(t, made.OK(403).Body, "--allow-origin")
		}
	}
}

func TestAnAllowedOriginStillNeedsTheTokenAndAnAllowedHost(t *testing.T) {
	r := rig.Start(t, "", allowing("*"), func(o *mockmail.Options) { o.Token = "secret" })
	for _, origin := range []string{"https://any.example", "null"} {
		asked := r.Do("OPTIONS", sandboxes, "", "Origin", origin, "Access-Control-Request-Method", "DELETE").OK(204)
		rig.Contains(t, asked.Header.Get("Access-Control-Allow-Headers"), "Authorization")
		rig.Equal(t, asked.Header.Get("Access-Control-Allow-Credentials"), "")
		refused := r.Do("GET", sandboxes, "", "Origin", origin).OK(401)
		rig.Equal(t, refused.Header.Get("Access-Control-Allow-Origin"), origin)
		r.Do("GET", sandboxes, "", "Origin", origin, "Authorization", "Bearer secret").OK(200)
		r.Do("GET", sandboxes, "", "Origin", origin, "Authorization", "Bearer secret", "Host", "evil.example").OK(403)
	}
}

func TestWhatIsNoOriginIsRefusedAtTheStart(t *testing.T) {
	t.Parallel()
	for _, entry := range []string{"", "localhost:3000", "*.example.com", "http://", "http://app.example/tests"} {
		_, err := mockmail.Start(mockmail.Options{AllowOrigins: []string{entry}})
		rig.Fails(t, err, "--allow-origin", "is not an origin")
	}
}
