package sandbox

// OverrideSeed sets the seed that wins over any scenario's, or with nil, takes it away.
// Like a scenario's own, it takes effect at a reset, or when a scenario is put in force in a blank world.
func (s *Sandbox) OverrideSeed(seed *int64) {
	s.admin.Lock()
	defer s.admin.Unlock()
	changed := *s.origin.Load()
	changed.override = seed
	s.origin.Store(&changed)
}
