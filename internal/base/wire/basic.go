package wire

import "encoding/base64"

// BasicToken is the value of a header that authenticates with HTTP's Basic scheme.
func BasicToken(user, password string) string {
	return "Basic " + base64.StdEncoding.EncodeToString([]byte(user+":"+password))
}
