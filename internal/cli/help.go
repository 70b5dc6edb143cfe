package cli

import (
	"fmt"
	"slices"
	"strings"
)

const (
	helpWidth  = 80
	textColumn = 25 // where the text beside a flag or a command starts
	helpIndent = "  "
)

func (t *Tool) synopsis(path string) string {
	if t.Subs != nil {
		return path + " COMMAND [flags] ..."
	}
	return strings.TrimSpace(path + " [flags] " + t.Operands)
}

// dashed returns the flag's name as it is typed.
func (f *flag) dashed() string {
	if len(f.name) == 1 {
		return "-" + f.name
	}
	return "--" + f.name
}

// heading returns the flag as the help lists it, such as "-o, --output FILE".
func (f *flag) heading() string {
	heading := strings.TrimSpace(f.dashed() + " " + f.placeholder)
	if f.letter != "" {
		return "-" + f.letter + ", " + heading
	}
	return heading
}

func (t *Tool) visibleFlags() []*flag {
	flags, _ := t.declare()
	return slices.DeleteFunc(flags.list, func(f *flag) bool { return f.hidden })
}

// help returns the text of --help.
func (t *Tool) help(path string) string {
	var b strings.Builder
	fmt.Fprintf(&b, "%s: %s\n", path, t.Summary)
	fmt.Fprintf(&b, "\nUsage: %s\n", t.synopsis(path))
	fmt.Fprintf(&b, "\n%s\n", strings.TrimSpace(t.About))
	if t.Subs != nil {
		b.WriteString("\nCommands:\n")
		for _, sub := range t.Subs {
			writeItem(&b, sub.Name, sub.Summary)
		}
	}
	b.WriteString("\nFlags:\n")
	for _, f := range t.visibleFlags() {
		writeItem(&b, f.heading(), f.usage)
	}
	b.WriteString("\nExamples:\n")
	for line := range strings.SplitSeq(strings.TrimSpace(t.Examples), "\n") {
		b.WriteString(helpIndent + line + "\n")
	}
	return b.String()
}

// writeItem writes a term and its text, wrapped, in two columns.
func writeItem(b *strings.Builder, term, text string) {
	const margin = textColumn - 1 // each word brings the space before it
	line := fmt.Sprintf("%-*s", margin, helpIndent+term)
	for word := range strings.FieldsSeq(text) {
		if len(line)+1+len(word) > helpWidth {
			b.WriteString(line + "\n")
			line = strings.Repeat(" ", margin)
		}
		line += " " + word
	}
	b.WriteString(line + "\n")
}
