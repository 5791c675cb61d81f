package controlapi

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/mockmail/mockmail/internal/base/suggest"
	"github.com/mockmail/mockmail/internal/base/wire"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
)

// Miss is an item that almost matched.
type Miss struct {
	Differs []string        `json:"differs" doc:"The filters that it fails."`
	Words   string          `json:"words" doc:"The item and how it differs, for people."`
	Item    json.RawMessage `json:"item"`
}

const (
	missesShown    = 5
	missesExamined = 2000 // the newest
	missesRead     = 50   // of those, for their bodies when they fail another anyway
)

// nearest ranks the items by how many conditions they fail, and then by how narrowly.
func (l Listing[T, V]) nearest(tx *sandbox.Tx, conditions []condition[T]) (misses []Miss) {
	type candidate struct {
		item     T
		failed   []*condition[T]
		distance int
	}
	var candidates []candidate
	items, _ := l.Items(tx)
	for item := range items {
		cand := candidate{item: item}
		for i := range conditions {
			switch cond := &conditions[i]; {
			case cond.readsBody() && cand.failed != nil && len(candidates) >= missesRead, cond.holds(item):
			case cond.readsBody():
				cand.failed, cand.distance = append(cand.failed, cond), cand.distance+1000
			default:
				cand.failed = append(cand.failed, cond)
				cand.distance += 1000 + suggest.Distance(cond.want, cond.value(item))
			}
		}
		if cand.failed != nil {
			candidates = append(candidates, cand)
		}
		if len(candidates) == missesExamined {
			break
		}
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int { return a.distance - b.distance })
	for _, cand := range candidates[:min(len(candidates), missesShown)] {
		for i := range conditions { // a body may not have been asked about yet
			cond := &conditions[i]
			if cond.readsBody() && !slices.Contains(cand.failed, cond) && !cond.holds(cand.item) {
				cand.failed = append(cand.failed, cond)
			}
		}
		misses = append(misses, l.miss(tx, cand.item, cand.failed))
	}
	return misses
}

func (l Listing[T, V]) miss(tx *sandbox.Tx, item T, failed []*condition[T]) Miss {
	m := Miss{Differs: []string{}, Item: wire.JSON(l.View(item))}
	var ways []string
	for _, c := range failed {
		m.Differs = append(m.Differs, c.Name)
		if c.readsBody() { // which is too long to show
			ways = append(ways, fmt.Sprintf("%s lacks %s", c.Name, Quote(c.want)))
			continue
		}
		ways = append(ways, fmt.Sprintf("%s is %s, not %s",
			c.Name, Quote(strings.ReplaceAll(c.value(item), "\n", " ")), Quote(c.want)))
	}
	m.Words = l.Say(tx, item)
	if ways != nil {
		m.Words += ": " + strings.Join(ways, "; ")
	}
	return m
}
