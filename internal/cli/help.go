package cli

import (
	"fmt"
	"strings"
)

const (
	helpWidth  = 80
	flagColumn = 25
)

func (t *Tool) synopsis(path string) string {
	if t.Subs != nil {
		return path + " COMMAND [flags] ..."
	}
	return strings.TrimSpace(path + " [flags] " + t.Operands)
}

func (f *flag) dashed() string {
	if len(f.name) == 1 {
		return "-" + f.name
	}
	return "--" + f.name
}

func (f *flag) heading() string {
	heading := strings.TrimSpace(f.dashed() + " " + f.placeholder)
	if f.letter != "" {
		return "-" + f.letter + ", " + heading
	}
	return heading
}

// shown returns the flags that a user should hear of.
func (t *Tool) shown() (shown []*flag) {
	flags, _ := t.flags()
	for _, f := range flags.list {
		if !f.hidden {
			shown = append(shown, f)
		}
	}
	return shown
}

func (t *Tool) help(path string) string {
	var b strings.Builder
	fmt.Fprintf(&b, "%s: %s\n\nUsage: %s\n\n%s\n", path, t.Summary, t.synopsis(path), strings.TrimSpace(t.About))
	if t.Subs != nil {
		b.WriteString("\nCommands:\n")
		for _, sub := range t.Subs {
			writeItem(&b, sub.Name, sub.Summary)
		}
	}
	b.WriteString("\nFlags:\n")
	for _, f := range t.shown() {
		writeItem(&b, f.heading(), f.usage)
	}
	b.WriteString("\nExamples:\n")
	for line := range strings.SplitSeq(strings.TrimSpace(t.Examples), "\n") {
		b.WriteString("  " + line + "\n")
	}
	return b.String()
}

// writeItem writes a term and its text, wrapped, in two columns.
func writeItem(b *strings.Builder, term, text string) {
	line := fmt.Sprintf("  %-*s", flagColumn-3, term)
	for word := range strings.FieldsSeq(text) {
		if len(line)+1+len(word) > helpWidth {
			b.WriteString(line + "\n")
			line = strings.Repeat(" ", flagColumn-1)
		}
		line += " " + word
	}
	b.WriteString(line + "\n")
}
