package cli

import (
	"slices"
	"strings"
)

// generate returns the manual page, or the completions for a shell. Completions
// are static: they never run the tool.
func (t *Tool) generate(what string) string {
	var b strings.Builder
	switch what {
	case "man":
		t.writeMan(&b)
	case "bash":
		t.writeBash(&b)
	case "zsh":
		t.writeZsh(&b)
	case "fish":
		t.writeFish(&b)
	}
	return b.String()
}

// A command is a tool or one of its subcommands, at any depth.
type command struct {
	*Tool
	words []string // that lead to it from the tool's name; none for the tool itself
}

// commands returns t and all its subcommands, each before its own.
func (t *Tool) commands() []command {
	all := []command{{Tool: t}}
	for _, sub := range t.Subs {
		for _, c := range sub.commands() {
			c.words = slices.Concat([]string{sub.Name}, c.words)
			all = append(all, c)
		}
	}
	return all
}

// path joins root and the words that lead to c.
func (c command) path(root, separator string) string {
	return strings.Join(slices.Concat([]string{root}, c.words), separator)
}
