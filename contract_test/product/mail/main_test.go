// Package mail_test holds what mockmail reads and writes as MIME, by SMTP and by LINK alike.
package mail_test

import (
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func TestMain(m *testing.M) { rig.Main(m) }
