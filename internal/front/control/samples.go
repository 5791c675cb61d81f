package control

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"net"
	"net/http"
	"time"

	"github.com/emersion/go-smtp"

	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/base/schema"
	"github.com/mockmail/mockmail/internal/base/suggest"
	"github.com/mockmail/mockmail/internal/simkit"
	"github.com/mockmail/mockmail/internal/simkit/controlapi"
)

const sampleTimeout = 20 * time.Second

type sampleRequest struct {
	Vendor string `json:"vendor" doc:"The one that gets the request. Give either this or tour."`
	To     string `json:"to" doc:"The address that it is about. reader@example.com if left out."`
	Tour   bool   `json:"tour" doc:"Make traffic at every vendor instead, which moves the clock on by 30 minutes."`
}

func (r *sampleRequest) Check() error {
	if r.Tour == (r.Vendor != "") || r.Tour && r.To != "" {
		return schema.Blame("", `give either a vendor and perhaps to, or only {"tour":true}`)
	}
	return nil
}

type sampleResult struct {
	Status int    `json:"status" doc:"The HTTP status or SMTP code; 0 if there was no reply."`
	Reply  string `json:"reply" doc:"The vendor's reply, or why there was none. For the tour, what it has done."`
}

func (s *server) sendSample(c *controlapi.Call) (result sampleResult, err error) {
	var req sampleRequest
	if err := c.Decode(&req); err != nil {
		return result, err
	}
	if req.Tour {
		return s.takeTour(c)
	}
	vendor := s.simulator(req.Vendor)
	if vendor == nil {
		return result, controlapi.Fail(http.StatusBadRequest, "%s",
			suggest.Unknown("vendor", req.Vendor, s.vendorNames()))
	}
	ctx, cancel := context.WithTimeout(c.Request.Context(), sampleTimeout)
	defer cancel()
	to := cmp.Or(req.To, "reader@example.com")
	return s.deliverSample(ctx, c, vendor.Sample(c.World, to), to), nil
}

// deliverSample goes through the server's own ports, so that faults and the journal see a real client.
func (s *server) deliverSample(ctx context.Context, c *controlapi.Call, sample simkit.Sample, to string) sampleResult {
	var result sampleResult
	var err error
	if own := AddressesAt(s.Local, s.Ports); sample.MailFrom != "" {
		result, err = mailSample(ctx, own.SMTP, sample, to)
	} else {
		result, err = postSample(ctx, own.HTTP, c.Request, sample)
	}
	if err != nil {
		result.Reply = err.Error()
	}
	return result
}

func postSample(ctx context.Context, base string, asker *http.Request, sample simkit.Sample) (sampleResult, error) {
	req, err := http.NewRequestWithContext(ctx, sample.Method, base+sample.Path, bytes.NewReader(sample.Body))
	if err != nil {
		return sampleResult{}, err
	}
	req.Header = sample.HTTPHeader()
	simkit.CopyBaseURL(req, asker) // for the links in the mail
	resp, err := (&http.Transport{DisableKeepAlives: true}).RoundTrip(req)
	if err != nil {
		return sampleResult{}, err
	}
	defer resp.Body.Close()
	reply, err := io.ReadAll(io.LimitReader(resp.Body, limits.JournalBody))
	return sampleResult{resp.StatusCode, string(reply)}, err
}

func mailSample(ctx context.Context, addr string, sample simkit.Sample, to string) (sampleResult, error) {
	conn, err := new(net.Dialer).DialContext(ctx, "tcp", addr)
	if err != nil {
		return sampleResult{}, err
	}
	defer conn.Close()
	defer context.AfterFunc(ctx, func() { _ = conn.Close() })()
	var refusal *smtp.SMTPError
	err = smtp.NewClient(conn).SendMail(sample.MailFrom, []string{to}, bytes.NewReader(sample.Body))
	if errors.As(err, &refusal) {
		return sampleResult{refusal.Code, refusal.Message}, nil
	} else if err != nil {
		return sampleResult{}, err
	}
	return sampleResult{250, "queued"}, nil
}
