package cli

import (
	"fmt"
	"strings"
)

func (t *Tool) writeBash(b *strings.Builder) {
	function := "_" + strings.ReplaceAll(t.Name, "-", "_")
	fmt.Fprintf(b, "%s() {\n", function)
	b.WriteString(`  local current=$2 previous=$3 typed=("${COMP_WORDS[@]:0:COMP_CWORD}")` + "\n")
	t.writeCases(b)
	b.WriteString(`  COMPREPLY=($(compgen -W "$offer" -- "$current"))` + "\n")
	b.WriteString("}\n")
	fmt.Fprintf(b, "complete -o default -F %s %s\n", function, t.Name)
}

func (t *Tool) writeZsh(b *strings.Builder) {
	fmt.Fprintf(b, "#compdef %s\n", t.Name)
	b.WriteString(`  local current=$words[CURRENT] previous=$words[CURRENT-1]`)
	b.WriteString(` typed=("${(@)words[1,CURRENT-1]}")` + "\n")
	t.writeCases(b)
	b.WriteString("  if [[ -n $offer ]]; then compadd -- ${=offer}; else _files; fi\n")
}

// writeCases writes the part of a completion function that bash and zsh share. It follows
// the words in $typed to a $command, such as /build/comb, and sets $offer from that,
// $previous and $current.
func (t *Tool) writeCases(b *strings.Builder) {
	commands := t.commands()
	b.WriteString(`  local command= offer= word
  for word in "${typed[@]}"; do
    case "$command/$word" in
`)
	for _, sub := range commands[1:] {
		fmt.Fprintf(b, "      %s) command=$command/$word ;;\n", sub.path("", "/"))
	}
	b.WriteString(`    esac
  done
  case "$command $previous $current" in
`)
	for _, c := range commands {
		c.writeOffers(b)
	}
	b.WriteString("  esac\n")
}

// writeOffers writes the cases of one command, the narrowest first: a flag's choices, the
// flags, the subcommands.
func (c command) writeOffers(b *strings.Builder) {
	path := c.path("", "/")
	var names []string
	for _, f := range c.visibleFlags() {
		names = append(names, f.dashed())
		if f.choices != nil {
			fmt.Fprintf(b, "    '%s %s '*) offer='%s' ;;\n", path, f.dashed(), strings.Join(f.choices, " "))
		}
	}
	fmt.Fprintf(b, "    '%s '*' -'*) offer='%s' ;;\n", path, strings.Join(names, " "))
	if len(c.Subs) > 0 {
		fmt.Fprintf(b, "    '%s '*) offer='%s' ;;\n", path, strings.Join(c.subNames(), " "))
	}
}

// fishEscape escapes text for fish's single quotes.
var fishEscape = strings.NewReplacer(`\`, `\\`, "'", `\'`).Replace

func (t *Tool) writeFish(b *strings.Builder) {
	for _, c := range t.commands() {
		start := "complete -c " + t.Name
		for _, word := range c.words {
			start += fmt.Sprintf(" -n '__fish_seen_subcommand_from %s'", word)
		}
		if c.Subs == nil {
			c.writeFishFlags(b, start)
		} else {
			c.writeFishSubs(b, start)
		}
	}
}

func (t *Tool) writeFishSubs(b *strings.Builder, start string) {
	noneYet := "not __fish_seen_subcommand_from " + strings.Join(t.subNames(), " ")
	for _, sub := range t.Subs {
		fmt.Fprintf(b, "%s -n '%s' -f -a %s -d '%s'\n", start, noneYet, sub.Name, fishEscape(sub.Summary))
	}
}

func (t *Tool) writeFishFlags(b *strings.Builder, start string) {
	for _, f := range t.visibleFlags() {
		line := start + " -l " + f.name
		if f.letter != "" {
			line += " -s " + f.letter
		}
		switch {
		case f.choices != nil:
			line += " -x -a '" + strings.Join(f.choices, " ") + "'"
		case f.takesValue():
			line += " -r"
		}
		fmt.Fprintf(b, "%s -d '%s'\n", line, fishEscape(f.usage))
	}
}
