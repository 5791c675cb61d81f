package summary

// Colours is whether a verdict is printed in the colours of a terminal.
type Colours bool

// Passed makes a text green.
func (c Colours) Passed(text string) string { return c.paint("32", text) }

// Failed makes a text red.
func (c Colours) Failed(text string) string { return c.paint("31", text) }

// Warning makes a text yellow.
func (c Colours) Warning(text string) string { return c.paint("33", text) }

// Verdict is Passed or Failed.
func (c Colours) Verdict(passed bool, text string) string {
	if passed {
		return c.Passed(text)
	}
	return c.Failed(text)
}

func (c Colours) paint(code, text string) string {
	if !c {
		return text
	}
	return "\x1b[" + code + "m" + text + "\x1b[0m"
}
