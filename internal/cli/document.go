package cli

import (
	"errors"
	"fmt"
	"io"
	"net/http"
	"regexp"
	"strconv"
	"strings"

	"gopkg.in/yaml.v3"

	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/engine/scenario"
	"github.com/mockmail/mockmail/internal/front/logline"
	"github.com/mockmail/mockmail/internal/simkit/controlapi"
)

var (
	keyAndValue = regexp.MustCompile(`(?s)^(\w+)=(.*)$`)
	plainValue  = regexp.MustCompile(`^-?\.?\w[\w.+-]*$`)
)

// postDocument posts the fault, mailbox or step that the arguments hold, and prints the reply.
func postDocument[T any](c connection, path string, args []string, write func(T, io.Writer)) error {
	if len(args) == 1 && args[0] == "-" {
		// One byte past the limit is enough for the server to refuse it.
		body, err := io.ReadAll(io.LimitReader(c.cmd.InOrStdin(), limits.ScenarioBytes+1))
		if err != nil {
			return err
		}
		return blameFile(callAndShow(c, http.MethodPost, path, body, write), "stdin")
	}
	text, err := document(args)
	if err != nil {
		return err
	}
	return withoutPlaces(callAndShow(c, http.MethodPost, path, []byte(text), write))
}

// document makes YAML of KEY=VALUE arguments, or of a single one that may lack its braces.
func document(args []string) (string, error) {
	if len(args) == 1 && !keyAndValue.MatchString(args[0]) {
		text := strings.TrimSpace(args[0])
		if strings.HasPrefix(text, "{") || strings.Contains(text, "\n") {
			return args[0], nil
		}
		return "{" + text + "\n}", nil // the brace stays clear of a comment
	}
	var lines strings.Builder
	for _, arg := range args {
		parts := keyAndValue.FindStringSubmatch(arg)
		if parts == nil {
			return "", misuse("%q is not KEY=VALUE; put YAML in quotes, so that it is one argument", arg)
		}
		fmt.Fprintf(&lines, "%s: %s\n", parts[1], yamlValue(parts[2]))
	}
	return lines.String(), nil
}

// yamlValue leaves numbers, words, lists and maps as they are. It quotes the rest, such as *@example.com.
func yamlValue(text string) string {
	nested := strings.HasPrefix(text, "{") || strings.HasPrefix(text, "[")
	if plainValue.MatchString(text) || nested && yaml.Unmarshal([]byte("key: "+text), new(yaml.Node)) == nil {
		return text
	}
	return strconv.Quote(text)
}

// mistakesIn returns those that the server has found in a request's body, made safe to print.
func mistakesIn(err error) (mistakes scenario.Errors) {
	if problem := new(controlapi.Problem); errors.As(err, &problem) {
		for _, mistake := range problem.Errors {
			mistake.Message = logline.Printable(mistake.Message)
			mistakes = append(mistakes, mistake)
		}
	}
	return mistakes
}

// blameFile gives the mistakes in a body the name of the file that it came from.
func blameFile(err error, name string) error {
	mistakes := mistakesIn(err)
	if mistakes == nil {
		return err
	}
	for i := range mistakes {
		if mistakes[i].File == controlapi.BodyName {
			mistakes[i].File = name
		}
	}
	return mistakes
}

// withoutPlaces drops the lines and columns of a body that the user has never seen.
func withoutPlaces(err error) error {
	var messages []string
	for _, mistake := range mistakesIn(err) {
		messages = append(messages, mistake.Message)
	}
	if messages == nil {
		return err
	}
	return errors.New(strings.Join(messages, "\n"))
}
