package fault

// rejectKind has no plan: the vendor asks for it, recipient by recipient.
func rejectKind() kind {
	return kind{key: "reject_recipient", in: Rejects}
}

// Rejects picks the faults that refuse a recipient, for Set.First.
func Rejects(s *Spec) bool { return s.RejectRecipient }
