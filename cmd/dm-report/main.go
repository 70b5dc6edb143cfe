// Command dm-report writes an HTML page on how well a null suits counts.
package main

import (
	"cmp"
	"fmt"
	"path/filepath"

	"dmkit/internal/analysis/report"
	"dmkit/internal/cli"
	"dmkit/internal/command"
)

func main() {
	command.Main(&cli.Tool{
		Name:     "dm-report",
		Summary:  "write an HTML page on whether the null suits the counts",
		Operands: "[COUNTS...]",
		About: `
The page gives a verdict in words, shows how the null fits, and lists the features
and rows that stand out. It needs no network or script, and stays small for any
number of rows. The input is read several times; a pipe is spooled to TMPDIR.`,
		Examples: `
dm-report counts.tsv.zst -o report.html
dm-report -m tree.model --groups metadata.tsv --group-by site counts.tsv -o report.html`,
		Setup: setup,
	}, nil)
}

func setup(f *cli.Flags) cli.Action {
	model := command.DeclareModel(f, "without it, a flat one is fitted to the input")
	groups := command.DeclareGroups(f, "to colour the rows by, and for a stratified model")
	title := f.String("title TEXT", "the page's heading (default the input's name)")
	seed, in, path := command.DeclareSeed(f), command.DeclareInput(f), command.DeclareText(f)

	return func(env *cli.Env) error {
		name := filepath.Base(env.Args[0])
		if name == "-" {
			name = "Counts from stdin"
		} else if len(env.Args) > 1 {
			name += fmt.Sprintf(" and %d more", len(env.Args)-1)
		}
		opts := report.Options{Title: cmp.Or(*title, name), Seed: *seed}
		out, err := command.CreateText(env, *path)
		if err == nil {
			opts.Groups, err = groups.Read(env)
		}
		if err == nil && model.Given() {
			opts.Null, err = model.Load(env, opts.Groups)
		}
		if err != nil {
			return err
		}
		return report.Write(env, out, in.Replayable(env), opts)
	}
}
