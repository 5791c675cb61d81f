package main

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

// measureExplore explores a sound app with one send and two webhooks, and times what is not the app's own.
func measureExplore(dir string) {
	binary, app, report := filepath.Join(dir, "mockmail"), filepath.Join(dir, "app"), filepath.Join(dir, "report.json")
	run("go", "build", "-o", app, "./contract_test/product/explore/testdata")
	times := filepath.Join(dir, "times")
	// bash adds a line with the seconds that the app took in each run.
	timed := `TIMEFORMAT=%R; { time "$0" 2>/dev/null; } 2>>` + strconv.Quote(times)
	began := time.Now()
	run(binary, "explore", "--state-dir", filepath.Join(dir, "run-state"),
		"--report", report, "--", "bash", "-c", timed, app)
	took := time.Since(began).Seconds()

	var got struct {
		Runs    int
		Untried []string
	}
	must(0, json.Unmarshal(must(os.ReadFile(report)), &got))
	own := took
	for _, line := range strings.Fields(string(must(os.ReadFile(times)))) {
		own -= must(strconv.ParseFloat(line, 64))
	}
	fmt.Printf("\nAn app with one send and two webhooks is explored in %.1f s: %d runs, with %d trials untried. "+
		"Beside the app's own time, a run takes %.0f ms.\n", took,
		got.Runs, len(got.Untried), own*1000/float64(got.Runs))
}
