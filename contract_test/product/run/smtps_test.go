//go:build interop && linux

package run_test

import (
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func TestInteropPort465LeadsToSMTPS(t *testing.T) {
	t.Parallel()
	const script = `import smtplib, ssl, sys
with smtplib.SMTP_SSL(sys.argv[1], context=ssl.create_default_context()) as smtp:
    smtp.sendmail("sender@example.com", "a@example.org", "Subject: s\n\nbody\n")`
	for _, flags := range []string{"", " --isolate"} {
		rig.Exits(t, run(t, reached+flags, python, "-c", script, smtpHost), 0)
	}
}
