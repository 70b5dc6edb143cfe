// Command dm-diff compares two groups of rows, feature by feature.
package main

import (
	"dmkit/internal/analysis/diff"
	"dmkit/internal/base/table"
	"dmkit/internal/cli"
	"dmkit/internal/command"
	"dmkit/internal/pipeline"
	"dmkit/pkg/normalize"
)

func main() {
	command.Main(&cli.Tool{
		Name:     "dm-diff",
		Summary:  "compare two groups of rows, feature by feature",
		Operands: "[COUNTS...]",
		About: `
Writes a line for each feature, or each branch of a tree model. Positive means
higher in A.
  log2fc             the ratio of the groups' pooled proportions
  log2fc_shrunk      the same after shrinking each row; for deep samples only
  z, p, q            the test, and its Benjamini-Hochberg adjustment
  mean_a, mean_b     counts a row; share_a and share_b are the proportions

The default test uses each feature's own variance, moderated if there are 30 rows
or fewer. The other variances give the paper's test, which finds false features
in real data.

Rows are taken as independent replicates. Cells from one donor are not: to compare
conditions, first add up each donor's cells with dm-convert --sum-by.`,
		Examples: `
dm-diff --groups cells.tsv --group-by type --a B counts.tsv.zst | sort -k4,4gr
dm-convert screen.csv | dm-diff --groups design.tsv --a final --b initial
dm-diff -m tree.model --groups metadata.tsv --group-by site --a gut counts.tsv`,
		Setup: setup,
	}, nil)
}

func setup(f *cli.Flags) cli.Action {
	groups := command.DeclareGroups(f, "that has the groups to compare; required")
	a, b := f.String("a NAME", "the first group; required"), f.String("b NAME", "the second group (default all others)")
	variance := cli.Choice(f, "variance NAME", "the null variance", diff.Feature, diff.DM, diff.Multinomial, diff.NB)
	minCount := f.Int("min-count N", 10, 0, 1<<53, "leave features with fewer counts in the two groups untested")
	strata := f.String("strata COLUMN", "compare within the batches in this column of the sheet; a stratified model needs it")
	model := command.DeclareModel(f, "without it, one is fitted to the two groups")
	in, path, digits := command.DeclareInput(f), command.DeclareText(f), command.DeclareDigits(f, table.Digits)

	return func(env *cli.Env) error {
		if *groups.Path == "" || *a == "" || *a == *b {
			return cli.Usagef("name a sheet with --groups, and two different groups with --a and perhaps --b")
		}
		out, err := command.CreateText(env, *path)
		if err != nil {
			return err
		}
		columns := []string{*groups.Column}
		if *strata != "" {
			columns = append(columns, *strata)
		}
		sheets, err := command.ReadSheet(env, *groups.Path, columns...)
		if err != nil {
			return err
		}
		sheets = append(sheets, nil) // so that the strata are nil if there are none
		sides := &diff.Sides{Sheet: sheets[0], A: *a, B: *b}

		var null *pipeline.Null
		pass := sides.Only(env, in.Once(env))
		if !model.Given() {
			pass = sides.Only(env, in.Replayable(env))
			null, err = command.FitNull(env, pass, sheets[1], normalize.FitOptions{})
		} else if null, err = model.Load(env, sheets[1]); err == nil {
			err = command.RefuseIdleStrata(null, sheets[1])
		}
		if err != nil {
			return err
		}
		return diff.Write(env, out, pass, null, sides, diff.Options{Variance: *variance, MinCount: float64(*minCount), Digits: int(*digits)})
	}
}
