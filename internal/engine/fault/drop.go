package fault

// Drop says when a connection is reset.
type Drop string

// After is the one that exposes double sends: the mail is accepted and the reply lost.
const (
	Before Drop = "before"
	After  Drop = "after"
)

// Choices implements schema.Enum.
func (Drop) Choices() (string, []string) { return "drop", []string{"before", "after"} }

func dropKind() kind {
	return kind{
		key:  "drop",
		in:   func(s *Spec) bool { return s.Drop != "" && s.SMTP == "" },
		plan: func(f *Fault, p *Plan) { p.Wire, p.Ignored = Reset, f.Drop == Before },
	}
}
