//go:build unix

package dropin

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"
)

// A script stands in for PowerShell, and prints as it does.
func TestTheCAsOfWindowsAreReadFromPowerShell(t *testing.T) {
	dir := t.TempDir()
	script := "#!/bin/sh\nprintf 'Zmlyc3Q=\\r\\nc2Vjb25k\\r\\n'\n"
	if err := os.WriteFile(filepath.Join(dir, "powershell"), []byte(script), 0o700); err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", dir)
	roots, err := systemRoots("windows")
	if got := fmt.Sprintf("%s", decodeCertificates(roots)); err != nil || got != "[first second]" {
		t.Fatal(got, err)
	}
}
