package fault

// hangKind keeps the connection open and silent until the client gives up or the sandbox is reset.
func hangKind() kind {
	return kind{
		key:  "hang",
		in:   func(s *Spec) bool { return s.Hang },
		plan: func(_ *Fault, p *Plan) { p.Wire, p.Ignored = Silent, true },
	}
}
