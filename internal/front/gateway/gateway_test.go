package gateway_test

import (
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"

	"github.com/mockmail/mockmail/internal/base/budget"
	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/engine/callback"
	"github.com/mockmail/mockmail/internal/engine/clock"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/engine/scenario"
	"github.com/mockmail/mockmail/internal/front/gateway"
	"github.com/mockmail/mockmail/internal/simkit"
)

func newEnv(t *testing.T) *simkit.Env {
	env := &simkit.Env{Limits: limits.Limits{}.WithDefaults(), Memory: budget.New(0)}
	var err error
	env.Sandboxes, err = sandbox.NewRegistry(sandbox.Config{
		Loader: new(scenario.Loader), Limits: env.Limits, Memory: env.Memory,
		Client: callback.NewClient(new(callback.Guard), 0),
	}, nil)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(env.Sandboxes.Close)
	return env
}

func TestAPanicInARequestOrAStepIsAFindingAndLeavesTheSandboxWorking(t *testing.T) {
	env := newEnv(t)
	g := gateway.New(env, []*simkit.Simulator{{
		Prefixes: []string{"/"}, Credential: func(*simkit.Exchange) string { return "" },
		Refuse: func(x *simkit.Exchange, status int, _ string) { x.Send(status, "", nil) },
		Routes: []simkit.Route{
			{Method: http.MethodGet, Path: "/request", Handle: func(x *simkit.Exchange) {
				x.World.Do(func(*sandbox.Tx) { panic("in the request") })
			}},
			{Method: http.MethodGet, Path: "/step", Handle: func(x *simkit.Exchange) {
				x.World.Do(func(tx *sandbox.Tx) {
					tx.Schedule(new(clock.Timer), tx.Clock.Now(), func(*sandbox.Tx) { panic("in the step") })
				})
				x.Send(http.StatusOK, "", nil)
			}},
		},
	}}, "")
	for i, path := range []string{"request", "step"} {
		reply := httptest.NewRecorder()
		g.ServeHTTP(reply, httptest.NewRequest(http.MethodGet, "/"+path, nil))
		w := env.Sandboxes.Default.World()
		w.Read(func(tx *sandbox.Tx) {
			findings := slices.Collect(tx.Journal.Findings())
			if reply.Code != []int{500, 200}[i] || len(findings) != i+1 ||
				!strings.HasPrefix(findings[0].Message, "panic: in the "+path) {
				t.Errorf("%s: %d, with %v", path, reply.Code, findings)
			}
		})
	}
}
