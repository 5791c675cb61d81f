package control

import (
	"net/http"

	"github.com/mockmail/mockmail/internal/base/suggest"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/simkit"
	"github.com/mockmail/mockmail/internal/simkit/controlapi"
)

func (s *server) webhookRoutes() []controlapi.Route {
	return []controlapi.Route{controlapi.Create(controlapi.Sandbox+"/webhooks",
		"Have a vendor post its first account's callbacks to a URL, until the next reset", s.addWebhook).
		Named("addWebhook").Takes(simkit.Webhook{})}
}

func (s *server) addWebhook(c *controlapi.Call) (hook simkit.Webhook, err error) {
	if err := c.Decode(&hook); err != nil {
		return hook, err
	}
	v := s.simulator(hook.Vendor)
	if v == nil {
		return hook, controlapi.Fail(http.StatusBadRequest, "%s",
			suggest.Unknown("vendor", hook.Vendor, s.vendorNames()))
	}
	if v.Hook == nil {
		return hook, controlapi.Fail(http.StatusBadRequest, "%s sends no callbacks", v.Name)
	}
	hook.Vendor = v.Name
	c.World.Do(func(tx *sandbox.Tx) { err = v.Hook(tx, hook) })
	if err != nil {
		return hook, controlapi.Fail(http.StatusBadRequest, "%v", err)
	}
	return hook, nil
}
