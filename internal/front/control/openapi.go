package control

import (
	"cmp"
	"encoding/json"
	"net/http"
	"reflect"
	"regexp"
	"strconv"
	"strings"

	"gopkg.in/yaml.v3"

	"github.com/mockmail/mockmail/internal/base/schema"
	"github.com/mockmail/mockmail/internal/base/suggest"
	"github.com/mockmail/mockmail/internal/simkit/controlapi"
)

// The parts of OpenAPI 3.0 that the routes need.
type (
	document struct {
		OpenAPI    string                          `json:"openapi"`
		Info       map[string]string               `json:"info"`
		Servers    []map[string]string             `json:"servers"`
		Paths      map[string]map[string]operation `json:"paths"`
		Components components                      `json:"components"`
	}
	components struct {
		Schemas         catalogue                    `json:"schemas"`
		Responses       map[string]payload           `json:"responses"`
		SecuritySchemes map[string]map[string]string `json:"securitySchemes"`
	}
	operation struct {
		ID          string                `json:"operationId"`
		Summary     string                `json:"summary"`
		Security    []map[string][]string `json:"security,omitempty"`
		Parameters  []parameter           `json:"parameters,omitempty"`
		RequestBody *payload              `json:"requestBody,omitempty"`
		Responses   map[string]payload    `json:"responses"`
	}
	parameter struct {
		Name        string        `json:"name"`
		In          string        `json:"in"`
		Description string        `json:"description,omitempty"`
		Required    bool          `json:"required,omitempty"`
		Schema      schema.Schema `json:"schema"`
	}
	payload struct {
		Ref         string           `json:"$ref,omitempty"`
		Description string           `json:"description,omitempty"`
		Content     map[string]media `json:"content,omitempty"`
	}
	media struct {
		Schema *schema.Schema `json:"schema,omitempty"`
	}
)

var pathVariable = regexp.MustCompile(`\{(\w+)[^}]*\}`)

func (s *server) openAPI(c *controlapi.Call) ([]byte, error) {
	named := s.newCatalogue()
	doc := document{
		OpenAPI: "3.0.3", Info: map[string]string{"title": "mockmail's control API", "version": Version()},
		Servers: s.servers(c.Request), Paths: map[string]map[string]operation{},
		Components: components{
			Schemas: named,
			Responses: map[string]payload{"Problem": {
				Description: "What went wrong, as RFC 9457 has it",
				Content: map[string]media{
					controlapi.ProblemType: {named.output(reflect.TypeFor[controlapi.Problem]())},
				},
			}},
			SecuritySchemes: map[string]map[string]string{"token": {"type": "http", "scheme": "bearer"}},
		},
	}
	for _, route := range s.routes {
		path := pathVariable.ReplaceAllString(route.Path, "{$1}")
		if doc.Paths[path] == nil {
			doc.Paths[path] = map[string]operation{}
		}
		doc.Paths[path][strings.ToLower(route.Method)] = describeRoute(route, named)
	}
	return json.MarshalIndent(doc, "", "  ")
}

func describeRoute(route controlapi.Route, named catalogue) operation {
	reply := payload{Description: http.StatusText(route.Status)}
	if route.Reply != nil {
		reply.Content = map[string]media{"application/json": {named.output(route.Reply)}}
	} else if kind, _, _ := strings.Cut(route.Media, ";"); kind == "application/json" {
		reply.Content = map[string]media{kind: {}}
	} else if kind != "" {
		reply.Content = map[string]media{kind: {bytesSchema()}}
	}
	op := operation{ID: route.ID, Summary: route.Summary, RequestBody: describeBody(route.Body, named)}
	op.Responses = map[string]payload{
		strconv.Itoa(route.Status): reply, "default": {Ref: "#/components/responses/Problem"},
	}
	if route.Upload != "" {
		op.RequestBody = cmp.Or(op.RequestBody, &payload{Content: map[string]media{}})
		op.RequestBody.Content[route.Upload] = media{bytesSchema()}
	}
	if !route.Public {
		op.Security = []map[string][]string{{}, {"token": {}}}
	}
	for _, v := range pathVariable.FindAllStringSubmatch(route.Path, -1) {
		op.Parameters = append(op.Parameters,
			parameter{Name: v[1], In: "path", Required: true, Schema: schema.Schema{Type: "string"}})
	}
	for _, p := range route.Params {
		op.Parameters = append(op.Parameters, parameter{
			Name: p.Name, In: "query", Description: p.Doc,
			Schema: schema.Schema{Type: cmp.Or(p.Type, "string"), Enum: p.Choices},
		})
	}
	return op
}

func bytesSchema() *schema.Schema { return &schema.Schema{Type: "string", Format: "binary"} }

func describeBody(t reflect.Type, named catalogue) *payload {
	var described *schema.Schema
	switch t {
	case nil:
		return nil
	case reflect.TypeFor[[]byte]():
		return &payload{Content: map[string]media{"*/*": {bytesSchema()}}}
	case reflect.TypeFor[string]():
		described = refTo(scenarioInput)
	default:
		described = named.hoist(schema.Input(t), inputSuffix)
	}
	return &payload{Description: "As JSON or YAML.", Content: map[string]media{
		"application/json": {described}, "application/yaml": {},
	}}
}

func (s *server) vendorOpenAPI(c *controlapi.Call) ([]byte, error) {
	v := s.simulator(c.Var("vendor"))
	if v == nil {
		return nil, controlapi.Fail(http.StatusNotFound, "%s",
			suggest.Unknown("vendor", c.Var("vendor"), s.vendorNames()))
	}
	var doc map[string]any
	if err := yaml.Unmarshal(v.OpenAPI, &doc); err != nil {
		return nil, err
	}
	doc["servers"] = s.servers(c.Request)
	return json.MarshalIndent(doc, "", "  ")
}
