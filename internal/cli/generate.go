package cli

import (
	"fmt"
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

// walk visits t and all its subcommands, each with the words that lead to it.
func (t *Tool) walk(words []string, visit func(words []string, t *Tool)) {
	visit(words, t)
	for _, sub := range t.Subs {
		sub.walk(append(slices.Clone(words), sub.Name), visit)
	}
}

var roff = strings.NewReplacer(`\`, `\e`, "-", `\-`, "'", `\(aq`, "`", `\(ga`, "\n.", "\n\\&.")

func (t *Tool) writeMan(b *strings.Builder) {
	fmt.Fprintf(b, ".TH %s 1 \"\" \"dmkit %s\" \"dmkit manual\"\n.SH NAME\n%s \\- %s\n", strings.ToUpper(t.Name), Version, roff.Replace(t.Name), roff.Replace(t.Summary))
	t.walk([]string{t.Name}, func(words []string, t *Tool) {
		path, section := strings.Join(words, " "), ".SH"
		if len(words) > 1 {
			fmt.Fprintf(b, ".SH %s\n%s\n", roff.Replace(strings.ToUpper(path)), roff.Replace(t.Summary))
			section = ".SS"
		}
		fmt.Fprintf(b, "%s SYNOPSIS\n%s\n%[1]s DESCRIPTION\n", section, roff.Replace(t.synopsis(path)))
		for paragraph := range strings.SplitSeq(strings.TrimSpace(t.About), "\n\n") {
			if strings.Contains(paragraph, "\n  ") || strings.HasPrefix(paragraph, "  ") {
				fmt.Fprintf(b, ".PP\n.nf%s\n.fi\n", roff.Replace("\n"+paragraph))
			} else {
				fmt.Fprintf(b, ".PP%s\n", roff.Replace("\n"+paragraph))
			}
		}
		fmt.Fprintf(b, "%s OPTIONS\n", section)
		for _, f := range t.shown() {
			fmt.Fprintf(b, ".TP\n.B %s%s\n", roff.Replace(f.heading()), roff.Replace("\n"+f.usage))
		}
		fmt.Fprintf(b, "%s EXAMPLES\n.nf%s\n.fi\n", section, roff.Replace("\n"+strings.TrimSpace(t.Examples)))
	})
	b.WriteString(".SH EXIT STATUS\n0 on success, 1 on bad data or a failed read or write, 2 on bad usage.\n")
}

// writeCases writes the part of a completion function that bash and zsh share. It
// sets $offer from the words in $typed, $previous and $current.
func (t *Tool) writeCases(b *strings.Builder) {
	b.WriteString("  local command= offer= word\n  for word in \"${typed[@]}\"; do\n    case \"$command/$word\" in\n")
	t.walk(nil, func(words []string, _ *Tool) {
		if len(words) > 0 {
			fmt.Fprintf(b, "      /%s) command=$command/$word ;;\n", strings.Join(words, "/"))
		}
	})
	b.WriteString("    esac\n  done\n  case \"$command $previous $current\" in\n")
	t.walk([]string{""}, func(words []string, t *Tool) {
		command := strings.Join(words, "/")
		var names, subs []string
		for _, f := range t.shown() {
			if names = append(names, f.dashed()); f.choices != nil {
				fmt.Fprintf(b, "    '%s %s '*) offer='%s' ;;\n", command, f.dashed(), strings.Join(f.choices, " "))
			}
		}
		fmt.Fprintf(b, "    '%s '*' -'*) offer='%s' ;;\n", command, strings.Join(names, " "))
		for _, sub := range t.Subs {
			subs = append(subs, sub.Name)
		}
		if subs != nil {
			fmt.Fprintf(b, "    '%s '*) offer='%s' ;;\n", command, strings.Join(subs, " "))
		}
	})
	b.WriteString("  esac\n")
}

func (t *Tool) writeBash(b *strings.Builder) {
	function := "_" + strings.ReplaceAll(t.Name, "-", "_")
	fmt.Fprintf(b, "%s() {\n  local current=$2 previous=$3 typed=(\"${COMP_WORDS[@]:0:COMP_CWORD}\")\n", function)
	t.writeCases(b)
	fmt.Fprintf(b, "  COMPREPLY=($(compgen -W \"$offer\" -- \"$current\"))\n}\ncomplete -o default -F %s %s\n", function, t.Name)
}

func (t *Tool) writeZsh(b *strings.Builder) {
	fmt.Fprintf(b, "#compdef %s\n  local current=$words[CURRENT] previous=$words[CURRENT-1] typed=(\"${(@)words[1,CURRENT-1]}\")\n", t.Name)
	t.writeCases(b)
	b.WriteString("  if [[ -n $offer ]]; then compadd -- ${=offer}; else _files; fi\n")
}

func (t *Tool) writeFish(b *strings.Builder) {
	quote, name := strings.NewReplacer(`\`, `\\`, "'", `\'`), t.Name
	t.walk(nil, func(words []string, t *Tool) {
		start := "complete -c " + name
		for _, word := range words {
			start += fmt.Sprintf(" -n '__fish_seen_subcommand_from %s'", word)
		}
		var subs []string
		for _, sub := range t.Subs {
			subs = append(subs, sub.Name)
		}
		for _, sub := range t.Subs {
			fmt.Fprintf(b, "%s -n 'not __fish_seen_subcommand_from %s' -f -a %s -d '%s'\n", start, strings.Join(subs, " "), sub.Name, quote.Replace(sub.Summary))
		}
		for _, f := range t.shown() {
			line := start + " -l " + f.name
			if f.letter != "" {
				line += " -s " + f.letter
			}
			if f.choices != nil {
				line += " -x -a '" + strings.Join(f.choices, " ") + "'"
			} else if !f.IsBoolFlag() {
				line += " -r"
			}
			if t.Subs == nil {
				fmt.Fprintf(b, "%s -d '%s'\n", line, quote.Replace(f.usage))
			}
		}
	})
}
