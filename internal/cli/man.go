package cli

import (
	"fmt"
	"strings"
)

// roff escapes text for a manual page. It sees a dot at the start of a line, which would
// be a request, only after a newline; so a text that starts a line is passed with one.
var roff = strings.NewReplacer(`\`, `\e`, "-", `\-`, "'", `\(aq`, "`", `\(ga`, "\n.", "\n\\&.").Replace

func (t *Tool) writeMan(b *strings.Builder) {
	fmt.Fprintf(b, ".TH %s 1 \"\" \"dmkit %s\" \"dmkit manual\"\n", strings.ToUpper(t.Name), Version)
	fmt.Fprintf(b, ".SH NAME\n%s \\- %s\n", roff(t.Name), roff(t.Summary))
	for _, c := range t.commands() {
		path := c.path(t.Name, " ")
		heading := ".SH"
		if len(c.words) > 0 {
			fmt.Fprintf(b, ".SH %s\n%s\n", roff(strings.ToUpper(path)), roff(c.Summary))
			heading = ".SS"
		}
		c.writeManSections(b, path, heading)
	}
	b.WriteString(".SH EXIT STATUS\n0 on success, 1 on bad data or a failed read or write, 2 on bad usage.\n")
}

// writeManSections describes one command. heading is the request that starts each section.
func (t *Tool) writeManSections(b *strings.Builder, path, heading string) {
	fmt.Fprintf(b, "%s SYNOPSIS\n%s\n", heading, roff(t.synopsis(path)))

	fmt.Fprintf(b, "%s DESCRIPTION\n", heading)
	for paragraph := range strings.SplitSeq(strings.TrimSpace(t.About), "\n\n") {
		lines := "\n" + paragraph
		if strings.Contains(lines, "\n  ") { // indented lines are laid out by hand
			fmt.Fprintf(b, ".PP\n.nf%s\n.fi\n", roff(lines))
		} else {
			fmt.Fprintf(b, ".PP%s\n", roff(lines))
		}
	}

	fmt.Fprintf(b, "%s OPTIONS\n", heading)
	for _, f := range t.visibleFlags() {
		fmt.Fprintf(b, ".TP\n.B %s%s\n", roff(f.heading()), roff("\n"+f.usage))
	}

	fmt.Fprintf(b, "%s EXAMPLES\n.nf%s\n.fi\n", heading, roff("\n"+strings.TrimSpace(t.Examples)))
}
