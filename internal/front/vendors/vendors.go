// Package vendors is the one place that names the simulators.
package vendors

import (
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/engine/scenario"
	"github.com/mockmail/mockmail/internal/front/control"
	"github.com/mockmail/mockmail/internal/simkit"
	"github.com/mockmail/mockmail/sims/eevid"
	"github.com/mockmail/mockmail/sims/everest"
	"github.com/mockmail/mockmail/sims/qas"
	"github.com/mockmail/mockmail/sims/sp247"
	"github.com/mockmail/mockmail/sims/surenotify"
)

// All makes the simulators of one server. The banner shows a request to the first.
func All(env *simkit.Env) []*simkit.Simulator {
	return []*simkit.Simulator{
		surenotify.New(env),
		sp247.New(env),
		eevid.New(env),
		qas.New(env),
		everest.New(env),
	}
}

// Describe is what the engine knows of the simulators, and a loader for their scenarios.
func Describe(simulators []*simkit.Simulator) ([]sandbox.Vendor, *scenario.Loader) {
	var described []sandbox.Vendor
	var sections []scenario.Vendor
	for _, s := range simulators {
		v := s.Describe()
		described, sections = append(described, v), append(sections, v.Vendor)
	}
	return described, &scenario.Loader{Vendors: sections, Lists: control.NewJudge(simulators).Lists()}
}

// Loader reads scenarios without a server.
func Loader() *scenario.Loader {
	_, loader := Describe(All(new(simkit.Env)))
	return loader
}

// FindingCodes lists every code that a finding can have.
func FindingCodes() []string { return control.FindingCodes(All(new(simkit.Env))) }

// Judge gives verdicts without a server.
func Judge() control.Judge { return control.NewJudge(All(new(simkit.Env))) }
