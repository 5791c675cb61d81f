package control

import (
	"encoding/json"
	"fmt"
	"net"
	"net/http"
	"strconv"

	"github.com/mockmail/mockmail/internal/engine/fault"
	"github.com/mockmail/mockmail/internal/engine/mailbox"
	"github.com/mockmail/mockmail/internal/engine/scenario"
	"github.com/mockmail/mockmail/internal/front/metrics"
	"github.com/mockmail/mockmail/internal/simkit"
	"github.com/mockmail/mockmail/internal/simkit/controlapi"
)

const healthPath = controlapi.Root + "/health"

type health struct {
	Status  string `json:"status"`
	Version string `json:"version"`
}

// Addresses is where a server listens. It is also the content of --ready-file.
type Addresses struct {
	HTTP  string `json:"http"`
	HTTPS string `json:"https"`
	SFTP  string `json:"sftp"`
	SMTP  string `json:"smtp"`
	SMTPS string `json:"smtps,omitempty" doc:"SMTP with TLS from the first byte, if it is served."`
}

// AddressesAt spells out the ports under a host name.
func AddressesAt(host string, ports map[string]int) Addresses {
	at := func(protocol string) string { return net.JoinHostPort(host, strconv.Itoa(ports[protocol])) }
	all := Addresses{HTTP: "http://" + at("http"), HTTPS: "https://" + at("https"), SFTP: at("sftp"), SMTP: at("smtp")}
	if ports["smtps"] != 0 {
		all.SMTPS = at("smtps")
	}
	return all
}

// Server describes a running server.
type Server struct {
	Version   string            `json:"version"`
	Addresses Addresses         `json:"addresses" doc:"The server's own ports, which a container may map to others."`
	ReachedAt string            `json:"reached_at" doc:"Where this request arrived, which shows such a mapping."`
	Vendors   []Vendor          `json:"vendors"`
	Mailboxes []mailbox.Mailbox `json:"mailboxes" doc:"The built-in ones."`
}

// Vendor describes a simulator.
type Vendor struct {
	Name       string          `json:"name"`
	Title      string          `json:"title"`
	Hosts      []string        `json:"hosts"`
	Services   []Service       `json:"services" doc:"Every host and port at which the real vendor is reached."`
	Paths      []string        `json:"paths" doc:"What its paths start with."`
	Operations []string        `json:"operations" doc:"For a fault's operation."`
	Events     []string        `json:"events,omitempty" doc:"For a fault's event."`
	Channels   []fault.Channel `json:"channels" doc:"Where a fault can strike."`
}

// Service is an address of a real vendor.
type Service struct {
	Host     string `json:"host"`
	Port     int    `json:"port"`
	Protocol string `json:"protocol" doc:"http, https, sftp, smtp or smtps."`
}

// DescribeVendors lists the simulators as the control API of a server with those addresses does.
func DescribeVendors(simulators []*simkit.Simulator, at Addresses) (vendors []Vendor) {
	for _, s := range simulators {
		vendors = append(vendors, Vendor{
			Name: s.Name, Title: s.Title, Hosts: s.Hosts, Services: servicesOf(s, at), Paths: s.Prefixes,
			Operations: s.Describe().Operations, Events: s.Events, Channels: s.Channels,
		})
	}
	return vendors
}

func servicesOf(s *simkit.Simulator, at Addresses) (services []Service) {
	for _, host := range s.Hosts {
		services = append(services, Service{host, 443, "https"}, Service{host, 80, "http"})
	}
	if s.Port != nil {
		for _, host := range s.Port.Hosts {
			for _, number := range s.Port.Numbers {
				services = append(services, Service{host, number, s.Port.Protocol})
			}
			if s.Port.Protocol == "smtp" && at.SMTPS != "" {
				services = append(services, Service{host, 465, "smtps"})
			}
		}
	}
	return services
}

type shipped struct {
	Name        string `json:"name"`
	Description string `json:"description"`
	Source      string `json:"source"`
}

func (s *server) serverRoutes() []controlapi.Route {
	return []controlapi.Route{
		controlapi.Get(healthPath, "Whether the server is up", func(*controlapi.Call) (health, error) {
			return health{"ok", Version()}, nil
		}).Named("getHealth").Open(),
		controlapi.File(controlapi.Root+"/ca.pem", "application/x-pem-file",
			"The certificate of the CA behind HTTPS and STARTTLS",
			func(*controlapi.Call) ([]byte, error) { return s.CA(), nil }).Named("getCACert").Open(),
		controlapi.File(controlapi.Root+"/metrics", metrics.MediaType, "Prometheus metrics",
			func(*controlapi.Call) ([]byte, error) { return s.Metrics.Text(s.Sandboxes) }).Named("getMetrics"),
		controlapi.File(controlapi.Root+"/openapi.json",
			"application/json", "This document", s.openAPI).Named("getOpenAPI"),
		controlapi.File(controlapi.Root+"/openapi/{vendor}.json", "application/json",
			"The OpenAPI document of a vendor's HTTP API", s.vendorOpenAPI).Named("getVendorOpenAPI"),
		controlapi.File(controlapi.Root+"/scenario.schema.json", "application/json", "The JSON Schema of a scenario",
			func(*controlapi.Call) ([]byte, error) {
				return json.MarshalIndent(s.Sandboxes.Loader.Schema(), "", "  ")
			}).Named("getScenarioSchema").Open(),
		controlapi.Get(controlapi.V1+"/server", "The addresses, the vendors and the built-in mailboxes", s.describe).
			Named("getServer"),
		controlapi.Get(controlapi.V1+"/scenarios", "The shipped scenarios", s.shipped).Named("listShippedScenarios"),
	}
}

func (s *server) describe(c *controlapi.Call) (Server, error) {
	at := AddressesAt(simkit.HostName(c.Request.Host), s.Ports)
	return Server{
		Version:   Version(),
		Addresses: at,
		ReachedAt: fmt.Sprint(c.Request.Context().Value(http.LocalAddrContextKey)),
		Vendors:   DescribeVendors(s.Simulators, at),
		Mailboxes: scenario.BuiltIn(),
	}, nil
}

func (s *server) shipped(*controlapi.Call) (page controlapi.Page[shipped], err error) {
	for _, name := range scenario.ShippedNames() {
		layer, err := s.Sandboxes.Loader.Shipped(name)
		if err != nil {
			return page, err
		}
		page.Items, page.Total = append(page.Items, shipped{name, layer.Description(), layer.Source}), page.Total+1
	}
	return page, nil
}
