package controlapi

import (
	"fmt"
	"strings"

	"github.com/mockmail/mockmail/internal/engine/clock"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
)

// The words for a wait or an expectation that has failed. They are the server's, so that every SDK says the same.

// Quote makes a user's text safe to print, and cuts a long one.
func Quote(text string) string { return fmt.Sprintf("%.200q", text) }

// Standstill is a line about the commonest reasons why something has not happened. It is empty if neither holds.
func Standstill(tx *sandbox.Tx) string {
	if n := tx.Callbacks.Withheld(); n > 0 {
		return fmt.Sprintf(
			"The sandbox has been restored, and holds back %d callback(s) until you use or release it.\n", n)
	}
	due, waiting := tx.Clock.Next()
	if !waiting || !tx.Clock.Frozen() {
		return ""
	}
	return fmt.Sprintf("The clock is frozen, and a step is due in %s. It happens only when you advance the clock.\n",
		clock.Duration(due.Sub(tx.Clock.Now())))
}

// Uncalled is a line about the next commonest.
func Uncalled(tx *sandbox.Tx) string {
	if elsewhere := tx.Elsewhere(); elsewhere != "" {
		return elsewhere + ", and none to this one. The app uses the built-in credentials, or unknown ones.\n"
	}
	if tx.Journal.Requests.Added() > 0 {
		return ""
	}
	return "No request has reached this sandbox. Does the app have its URL and its credentials?\n"
}

// RemovedWebhooks has a line for each webhook that gets no callbacks because of a reset or a restore.
func RemovedWebhooks(tx *sandbox.Tx) (lines string) {
	for _, hook := range tx.RemovedWebhooks() {
		cause, remedy := "reset", "keep it with POST /reset?keep=webhooks or mockmail reset --keep webhooks"
		if hook.ByRestore {
			cause, remedy = "restore", "take the snapshot after the app has registered it"
		}
		lines += fmt.Sprintf("A %s removed the webhook %s. Register it again, or %s.\n", cause, Quote(hook.URL), remedy)
	}
	return lines
}

// Callbacks is the name of the list that RemovedWebhooks can explain.
const Callbacks = "callbacks"

// Lines has an indented line for each miss.
func Lines(misses []Miss) (lines string) {
	for _, m := range misses {
		lines += "  " + m.Words + "\n"
	}
	return lines
}

// explain says why a wait for so many items has run out. The tx is nil for a list that is in no sandbox.
func explain[T any](tx *sandbox.Tx, list string, q query[T], total int, misses []Miss) string {
	var filters []string
	for _, c := range q.conditions {
		filters = append(filters, c.Name+" "+Quote(c.want))
	}
	wanted := list
	if filters != nil {
		wanted += " with " + strings.Join(filters, " and ")
	}
	text := fmt.Sprintf("Waited %s for %s: wanted %d, got %d.\n", clock.Duration(q.wait), wanted, q.min, total)
	if misses != nil {
		text += "The nearest:\n" + Lines(misses)
	}
	if tx != nil {
		text = Standstill(tx) + text + Uncalled(tx)
	}
	if list == Callbacks {
		text += RemovedWebhooks(tx)
	}
	return strings.TrimSuffix(text, "\n")
}
