package cli

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	. "dmkit/internal/testkit"
)

// probe returns a tool that prints its name, the flags that were given, and its operands.
func probe(name, operands string) *Tool {
	return &Tool{Name: name, Summary: "a probe", Operands: operands, Setup: func(f *Flags) Action {
		output := f.String("output o FILE", "")
		show := Choice(f, "show TABLE", "", "all", "x", "comb")
		seed := f.Int("seed N", 1, -10, 1e9, "")
		k := f.Int("k N", 1, 1, 9, "")
		return func(env *Env) error {
			values := map[string]any{
				"output": *output, "show": *show, "seed": *seed, "k": *k, "threads": *f.threads, "quiet": *f.quiet,
			}
			text := name
			for _, flag := range []string{"output", "show", "seed", "k", "threads", "quiet", "undeclared"} {
				if f.Given(flag) != "" {
					text += fmt.Sprintf(" %s=%#v", flag, values[flag])
				}
			}
			return writeOut(fmt.Sprintf("%s %q", text, env.Args))
		}
	}}
}

// outcome returns the first line that a run prints on stdout and stderr, followed by its usage error.
func outcome(t *testing.T, tool *Tool, args []string) string {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	printed := Must(os.Create(filepath.Join(t.TempDir(), "printed")))
	stdout, stderr := os.Stdout, os.Stderr
	os.Stdout, os.Stderr = printed, printed
	err := tool.run(&Env{tool: tool.Name}, tool.Name, args)
	os.Stdout, os.Stderr = stdout, stderr
	Check(printed.Close())

	line, _, _ := strings.Cut(string(Must(os.ReadFile(printed.Name()))), "\n")
	if err == nil {
		return line
	}
	if _, ok := errors.AsType[usageError](err); !ok {
		t.Errorf("%q: %v is no usage error", args, err)
	}
	return line + err.Error()
}

// checkLines takes command lines with their arguments separated by |.
func checkLines(t *testing.T, tool *Tool, suffix string, wants map[string]string) {
	t.Helper()
	for line, want := range wants {
		if got := outcome(t, tool, strings.Split(line, "|")); got != want+suffix {
			t.Errorf("%q:\n got %s\nwant %s", line, got, want+suffix)
		}
	}
}

func TestFlagForms(t *testing.T) {
	checkLines(t, probe("p", "[FILE...]"), ` ["-"]`, map[string]string{
		"-j4":                `p threads=4`,
		"-j|4":               `p threads=4`,
		"-k5":                `p k=5`,
		"-o-":                `p output="-"`,
		"-o=x":               `p output="x"`,
		"-o==":               `p output="="`,
		"-oa=b":              `p output="a=b"`,
		"-out":               `p output="ut"`,
		"-o ":                `p output=" "`,
		"--o|x":              `p output="x"`,
		"--output= x ":       `p output=" x "`,
		"-show|x":            `p show="x"`,
		"--seed|-3":          `p seed=-3`,
		"--seed|1e6":         `p seed=1000000`,
		"--seed|010":         `p seed=10`,
		"--seed|1":           `p seed=1`,
		"-q|-o|a|-o|b":       `p output="b" quiet=true`,
		"-q|-o|a|--output|b": `p output="b" quiet=true`,
		"-q":                 `p quiet=true`,
		"--quiet=false":      `p quiet=false`,
		"--help=false":       `p`,
		"--":                 `p`,
		"-o|--":              `p output="--"`,
		"-o|-h":              `p output="-h"`,
		"-o| -h":             `p output=" -h"`,
		"-o|-j4":             `p output="-j4"`,
		"-o|-j=4|-j4":        `p output="-j=4" threads=4`,
		"-o|--quiet=":        `p output="--quiet="`,
		"-o|--nonsense=1|-":  `p output="--nonsense=1"`,
	})
}

func TestOperands(t *testing.T) {
	checkLines(t, probe("p", "[FILE...]"), "", map[string]string{
		"a|-q|b":                `p quiet=true ["a" "b"]`,
		"-q|false":              `p quiet=true ["false"]`,
		"help|h":                `p ["help" "h"]`,
		"-|-q|a":                `p quiet=true ["-" "a"]`,
		"| |-q":                 `p quiet=true ["" " "]`,
		" a | -h| --| - |-q":    `p quiet=true [" a " " -h" " --" " - "]`,
		"a|--|-h|--|-j4|-3|-x=": `p ["a" "-h" "--" "-j4" "-3" "-x="]`,
		"\xff":                  `p ["\xff"]`,
	})
	checkLines(t, probe("p", ""), "", map[string]string{
		"-q": `p quiet=true []`,
		"a":  `"a" is unexpected, since no file is read; see p --help`,
	})
}

func TestUsageErrors(t *testing.T) {
	checkLines(t, probe("p", "[FILE...]"), "; see p --help", map[string]string{
		"--nonsense":        `unknown flag --nonsense`,
		"-x=1":              `unknown flag -x=1`,
		"-o|-y|-x|-z":       `unknown flag -x`,
		"-3|a":              `unknown flag -3`,
		"-qh":               `unknown flag -qh`,
		"--j4":              `unknown flag --j4`,
		"---quiet":          `unknown flag ---quiet`,
		"--=":               `unknown flag --=`,
		"-h ":               `unknown flag -h `,
		"-- ":               `unknown flag -- `,
		"a|-o":              `-o needs a value`,
		"-show":             `-show needs a value`,
		"-o|":               `--output "": the value is empty`,
		"-o=":               `--output "": the value is empty`,
		"--quiet=":          `--quiet "": strconv.ParseBool: parsing "": invalid syntax`,
		"-j0":               `--threads "0": want a whole number from 1 to 1024`,
		"-k|1.5|-k|2":       `--k "1.5": want a whole number from 1 to 9`,
		"--show|y|-j0":      `--show "y": want one of all, x, comb`,
		"-j0|--nonsense":    `unknown flag --nonsense`,
		"-j0|-o":            `-o needs a value`,
		"--help|--nonsense": `unknown flag --nonsense`,
		"--help|-k0":        `--k "0": want a whole number from 1 to 9`,
	})
}

func TestHelpAndVersion(t *testing.T) {
	checkLines(t, probe("p", ""), "", map[string]string{
		"-h":                       "p: a probe",
		"a|--version|--help":       "p: a probe",
		"--generate|zsh|--version": "p (dmkit) " + Version,
		"--generate|zsh":           "#compdef p",
	})
}

func TestSubcommands(t *testing.T) {
	build := &Tool{Name: "build", Summary: "builders", Subs: []*Tool{probe("comb", "[FILE]")}}
	tree := &Tool{Name: "tree", Summary: "a family", Subs: []*Tool{probe("resid", "[FILE...]"), build}}
	checkLines(t, tree, "", map[string]string{
		"-q|build|-j2|comb":           `comb threads=2 quiet=true ["-"]`,
		"-j|2|--quiet|resid":          `resid threads=2 quiet=true ["-"]`,
		"-o|x|resid|a":                `resid output="x" ["a"]`,
		"--output=x|resid":            `resid output="x" ["-"]`,
		"-ox|--quiet=true|build|comb": `comb output="x" quiet=true ["-"]`,
		"-o|-o|resid":                 `resid output="-o" ["-"]`,
		"a|resid|build":               `resid ["a" "build"]`,
		"-o|build|resid":              `resid output="build" ["-"]`,
		"build|--show|comb|comb":      `comb show="comb" ["-"]`,
		"build|comb|-h":               "tree build comb: a probe",
		"build|-h":                    "tree build: builders",
		"--help|resid":                "tree: a family",
		"resid|--version":             "tree (dmkit) " + Version,
		"help":                        "name one of the commands resid, build; see tree --help",
		"build":                       "name one of the commands comb; see tree build --help",
		"-o|resid":                    "unknown flag -o; see tree --help",
		"build|comb|-x":               "unknown flag -x; see tree build comb --help",
	})
}
