package fault

// truncateKind lets the request take effect, promises the whole reply and closes part-way through it.
func truncateKind() kind {
	return kind{
		key:  "truncate",
		in:   func(s *Spec) bool { return s.Truncate },
		plan: func(f *Fault, p *Plan) { p.Wire, p.Keep = Partial, f.ByteCount(-1) },
	}
}
