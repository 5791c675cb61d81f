package main

import (
	"fmt"
	"log"
	"os"
	"path/filepath"
	"time"
)

// measurePersist loads a server with and one without --persist, in turn. The warm-up fills their sandboxes.
func measurePersist(dir string, plain *contender, rounds int, duration time.Duration) {
	folder, script := filepath.Join(dir, "persist"), sendScript(dir)
	contenders := []*contender{plain.with("without --persist"), plain.with("with --persist", "--persist", folder)}
	servers := map[*contender]*server{}
	for _, c := range contenders {
		servers[c], _ = c.start()
		defer servers[c].stop()
	}
	saves := watchSaves(filepath.Join(folder, "default.zip"))
	for round := range rounds + 1 {
		for _, c := range contenders {
			rate, _ := wrk(duration, "-s", script, servers[c].url+"/v1/messages")
			log.Printf("round %d, %s: %.0f sends/s", round, c.name, rate)
			if round > 0 {
				c.sends = append(c.sends, rate)
			}
			time.Sleep(8 * time.Second) // or the other server would pay for this one's last steps and saves
		}
	}
	for _, c := range contenders {
		sandbox := must(servers[c].call("GET", "/_mockmail/v1/sandboxes/default", ""))
		fmt.Printf("Sends/s %s: %.0f, or %.2f, at %.0f messages and a peak of %.0f MB\n", c.name, median(c.sends),
			median(c.sends)/median(contenders[0].sends), number(`"messages":(\d+)`, sandbox),
			servers[c].megabytes("VmHWM"))
	}
	count, last := saves()
	fmt.Printf("Saves: %d, the last of %.0f MB\n", count, float64(last.Size())/1e6)
}

// watchSaves counts how often a file is replaced, until its result is called.
func watchSaves(path string) func() (count int, last os.FileInfo) {
	var count int
	var last os.FileInfo
	stop := make(chan struct{})
	go func() {
		for {
			select {
			case <-stop:
				return
			case <-time.After(250 * time.Millisecond):
			}
			if now, err := os.Stat(path); err == nil && (last == nil || !now.ModTime().Equal(last.ModTime())) {
				count, last = count+1, now
			}
		}
	}()
	return func() (int, os.FileInfo) {
		stop <- struct{}{}
		return count, last
	}
}
