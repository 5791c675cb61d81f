package rule

// Pattern is the syntax of a moment, for schemas.
func (m Moment) Pattern() string { return m.after.Pattern() + "|" + m.at.Pattern() }
