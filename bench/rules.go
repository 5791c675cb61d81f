package main

import (
	"fmt"
	"strings"
	"time"
)

// hundredRules are all asked about every mail. A third look at its subject, a third at its sender, and
// a third draw a chance. So that the outcome is the same as without them, next to none hits.
func hundredRules(list, match, effect string) string {
	return list + ":\n" +
		repeat(34, "- {"+match+`subject: "*invoice %d*", `+effect+"}\n", "") +
		repeat(33, "- {"+match+`sender: "*@shop%d.example", `+effect+"}\n", "") +
		repeat(33, "- {"+match+"vendor: surenotify, until: 1d, probability: 0.000000001, "+effect+"}\n", "")
}

// measureRules loads servers with and without conditional rules, in turn.
func measureRules(dir string, plain *contender, rounds int, duration time.Duration) {
	with := func(name, scenario string) *contender { return plain.with(name, "--scenario-text", scenario) }
	contenders := []*contender{
		with("no rules", ""),
		with("100 mailboxes", hundredRules("mailboxes", `match: "*", `, "like: bounce")),
		with("100 faults", hundredRules("faults", "", "delay: 1ms")),
	}
	load(dir, contenders, rounds, duration)
	for _, c := range contenders {
		fmt.Printf("Sends/s with %s: %.0f, or %.2f\n",
			c.name, median(c.sends), median(c.sends)/median(contenders[0].sends))
	}
}

func repeat(n int, item, separator string) string {
	items := make([]string, n)
	for i := range items {
		items[i] = strings.ReplaceAll(item, "%d", fmt.Sprint(i))
	}
	return strings.Join(items, separator)
}
