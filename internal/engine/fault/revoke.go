package fault

// revokeKind has the vendor answer as if it had never heard of the account's credential.
func revokeKind() kind {
	return kind{
		key:  "revoke",
		in:   func(s *Spec) bool { return s.Revoke },
		plan: func(_ *Fault, p *Plan) { p.Ignored, p.Revoked = true, true },
	}
}
