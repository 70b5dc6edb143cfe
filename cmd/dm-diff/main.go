// Command dm-diff compares two groups of rows, feature by feature.
package main

import (
	"dmkit/internal/analysis/diff"
	"dmkit/internal/base/advice"
	"dmkit/internal/base/table"
	"dmkit/internal/cli"
	"dmkit/internal/command"
	"dmkit/internal/pipeline"
	"dmkit/pkg/normalize"
	"dmkit/pkg/triplet"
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
  parent             with a tree, the node that the branch has a share of
  informative_rows   with a tree, the rows that have counts under that node

The default test uses each feature's own variance, moderated if there are 30 rows
or fewer. A branch is tested by permutation of its informative rows. The other
variances give the paper's test, which finds false features in real data.

If abundant features change, all other shares of the total change too. With
--reference median, fold changes and tests are against the typical feature.

Rows are taken as independent replicates. Cells from one donor are not: to compare
conditions, first add up each donor's cells with dm-convert --sum-by.`,
		Examples: `
dm-diff --groups cells.tsv --group-by type --a B counts.tsv.zst | sort -k4,4gr
dm-convert screen.csv | dm-diff --groups design.tsv --a final --reference median
dm-diff -m tree.model --groups metadata.tsv --group-by site --a gut counts.tsv`,
		Setup: setup,
	}, cures)
}

var cures = advice.Wording{
	diff.ChooseGroup:    "check --group-by, or choose from {detail}",
	diff.ChangeStrata:   "drop --strata, or pick another column",
	diff.UseOwnVariance: "drop --variance",
	diff.UseFlatModel:   "without -m, features get a test for few replicates",
	diff.UseMedian:      "unless you mean to compare shares of the total, use --reference median",
}

type diffCommand struct {
	groups    command.GroupFlags
	a         *string
	b         *string
	variance  *diff.Variance
	reference *diff.Reference
	minCount  *int64
	strata    *string
	model     command.ModelFlags
	in        *command.InputFlags
	out       *command.TableFlags
	digits    *int64
}

func setup(f *cli.Flags) cli.Action {
	c := &diffCommand{}
	c.groups = command.DeclareGroups(f, "that has the groups to compare; required")
	c.a = f.String("a NAME", "the first group; required")
	c.b = f.String("b NAME", "the second group (default all others)")
	c.variance = cli.Choice(f, "variance NAME", "the null variance", diff.Feature, diff.DM, diff.Multinomial, diff.NB)
	c.reference = cli.Choice(f, "reference NAME", "what a change is measured against", diff.Total, diff.Median)
	c.minCount = f.Int("min-count N", 10, 0, 1<<53, "leave features with fewer counts in the two groups untested")
	c.strata = f.String("strata COLUMN",
		"compare within the batches in this column of the sheet; a stratified model needs it")
	c.model = command.DeclareModel(f, "without it, one is fitted to the two groups")
	c.in = command.DeclareInput(f)
	c.out = command.DeclareTable(f)
	c.digits = command.DeclareDigits(f, table.Digits)
	return c.run
}

func (c *diffCommand) run(env *cli.Env) error {
	if *c.groups.Path == "" || *c.a == "" || *c.a == *c.b {
		return cli.Usagef("name a sheet with --groups, and two different groups with --a and perhaps --b")
	}
	out, err := c.out.Create(env)
	if err != nil {
		return err
	}
	groups, strata, err := c.readSheet(env)
	if err != nil {
		return err
	}
	sides := &diff.Sides{Sheet: groups, A: *c.a, B: *c.b}
	input, err := c.in.KeyedInput(env, groups, !c.model.Given())
	if err != nil {
		return err
	}
	counts := sides.Only(input, env.Remark)
	null, err := c.loadOrFit(env, counts, strata)
	if err != nil {
		return err
	}
	if c.model.Given() {
		counts = c.in.CheckNames(env, counts, null.Name, null.Model.Keys())
	}
	return diff.Write(out, counts, null, sides, diff.Options{
		Variance:  *c.variance,
		Reference: *c.reference,
		MinCount:  float64(*c.minCount),
		Digits:    int(*c.digits),
		Notes:     env.Remark,
	})
}

// readSheet reads both columns at once, since the sheet may be a pipe. strata is nil
// without --strata.
func (c *diffCommand) readSheet(env *cli.Env) (groups, strata *table.Sheet, err error) {
	if *c.strata == "" {
		groups, err = c.groups.Read(env)
		return groups, nil, err
	}
	sheets, err := c.groups.ReadColumns(env, *c.groups.Column, *c.strata)
	if err != nil {
		return nil, nil, err
	}
	return sheets[0], sheets[1], nil
}

func (c *diffCommand) loadOrFit(env *cli.Env, counts triplet.Pass, strata *table.Sheet) (*pipeline.Null, error) {
	if !c.model.Given() {
		return command.FitNull(env, counts, strata, normalize.FitOptions{})
	}
	null, err := c.model.Load(env, strata)
	if err != nil {
		return nil, err
	}
	return null, command.RefuseIdleStrata(null, strata)
}
