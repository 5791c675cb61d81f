package surenotify

import (
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/mockmail/mockmail/internal/base/ids"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/mail/address"
	"github.com/mockmail/mockmail/internal/simkit"
)

const (
	spfRecord   = "v=spf1 include:amazonses.com include:mailgun.org ?all"
	recordTXT   = 0
	recordCNAME = 1
	maxDomains  = 1000 // our own bound, not the vendor's
)

type domain struct {
	created  time.Time
	verified bool
}

type dnsRecord struct {
	Name       string          `json:"name"`
	Value      string          `json:"value"`
	RecordType int             `json:"record_type"`
	Valid      json.RawMessage `json:"valid"` // a string, or by a quirk a boolean
}

func (c customer) plan(domainName string) domainPlan {
	plans := c.account().Domains
	for _, planned := range slices.Sorted(maps.Keys(plans)) {
		if strings.EqualFold(planned, domainName) {
			return plans[planned]
		}
	}
	return domainPlan{}
}

func (c customer) domain(domainName string) *domain {
	if d, changed := c.changes().domains[domainName]; changed {
		return d
	}
	if c.plan(domainName).Verified {
		return &domain{verified: true}
	}
	return nil
}

func (c customer) verified(domainName string) bool {
	d := c.domain(strings.ToLower(domainName))
	return d != nil && d.verified
}

func (c customer) records(domainName string, d *domain) []dnsRecord {
	valid := strconv.FormatBool(d.verified)
	if !c.quirks().BooleanValid {
		valid = strconv.Quote(valid)
	}
	selector := ids.New(c.tx.Seed(), "dkim "+domainName).Hex(16)
	return []dnsRecord{
		{domainName, spfRecord, recordTXT, json.RawMessage(valid)},
		{selector + "._domainkey." + domainName, selector + ".dkim.amazonses.com", recordCNAME, json.RawMessage(valid)},
	}
}

// withDomain answers with the records of the domain that act returns.
func withDomain(x *simkit.Exchange, key string, act func(c customer, domainName string, d *domain) (*domain, error)) {
	domainName := strings.ToLower(x.Var("domain"))
	x.World.Do(func(tx *sandbox.Tx) {
		c := customer{tx, key}
		if d, err := act(c, domainName, c.domain(domainName)); err != nil {
			badRequest(x, err)
		} else {
			x.JSON(http.StatusOK, c.records(domainName, d))
		}
	})
}

func createDomain(x *simkit.Exchange, key string) {
	withDomain(x, key, func(c customer, domainName string, d *domain) (*domain, error) {
		switch known := c.changes().domains; {
		case !address.ValidDomain(domainName):
			return nil, fmt.Errorf("%q is not a domain name", domainName)
		case d == nil && len(known) >= maxDomains:
			return nil, fmt.Errorf("an account has at most %d domains", maxDomains)
		case d == nil:
			d = &domain{created: c.tx.Clock.Now()}
			known[domainName] = d
		}
		return d, nil
	})
}

func verifyDomain(x *simkit.Exchange, key string) {
	withDomain(x, key, func(c customer, domainName string, d *domain) (*domain, error) {
		if d == nil {
			return nil, fmt.Errorf("the domain %q has not been created", domainName)
		}
		if plan := c.plan(domainName); !plan.Never && c.tx.Clock.Now().Sub(d.created) >= plan.After.Std() {
			d.verified = true
		}
		return d, nil
	})
}

func deleteDomain(x *simkit.Exchange, key string) {
	domainName := strings.ToLower(x.Var("domain"))
	x.World.Do(func(tx *sandbox.Tx) {
		c := customer{tx, key}
		switch {
		case c.domain(domainName) == nil:
			nothingToDelete(x, fmt.Errorf("the domain %q has not been created", domainName))
			return
		case c.plan(domainName).Verified:
			c.changes().domains[domainName] = nil
		default:
			delete(c.changes().domains, domainName)
		}
		x.JSON(http.StatusOK, outcome{Success: true})
	})
}
