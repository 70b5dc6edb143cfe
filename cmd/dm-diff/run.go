package main

import (
	"dmkit/internal/analysis/diff"
	"dmkit/internal/base/sheet"
	"dmkit/internal/base/table"
	"dmkit/internal/cli"
	"dmkit/internal/command"
	"dmkit/internal/pipeline"
	"dmkit/pkg/normalize"
	"dmkit/pkg/triplet"
)

const byColGroup = "col-group"

type diffCommand struct {
	groups    command.GroupFlags
	a         *string
	b         *string
	each      *bool
	variance  *diff.Variance
	reference *diff.Reference
	minCount  *int64
	strata    *string
	colGroups command.GroupFlags
	by        *string
	markers   *int64
	top       *int64
	bottom    *int64
	model     command.ModelFlags
	in        *command.InputFlags
	out       *command.TableFlags
	digits    *int64
}

func setup(f *cli.Flags) cli.Action {
	c := &diffCommand{}
	c.groups = command.DeclareGroups(f, "that has the groups to compare; required")
	c.a = f.String("a NAME", "the first group; required, unless --each")
	c.b = f.String("b NAME", "the second group (default all others)")
	c.each = f.Bool("each", "take each group as the first in turn, as for the markers of clusters")
	c.variance = cli.Choice(f, "variance NAME", "the null variance", diff.Feature, diff.DM, diff.Multinomial, diff.NB)
	c.reference = cli.Choice(f, "reference NAME", "what a change is measured against", diff.Total, diff.Median)
	c.minCount = f.Int("min-count N", 10, 0, 1<<53, "leave features with fewer counts in the two groups untested")
	c.strata = f.String("strata COLUMN",
		"compare within the batches in this column of the sheet; a stratified model needs it")
	c.colGroups = command.DeclareColGroups(f, "such as the genes of guides or a taxonomy")
	c.by = cli.Choice(f, "by WHAT", "what a line stands for", "col", byColGroup)
	c.markers = f.Int("markers N", 0, 1, 1<<31,
		"write only the N best markers of A: q < 0.05 and log2fc >= 1, in order of share_a x log2fc")
	c.top = f.Int("top N", 0, 1, 1<<31, "write only the N lines that are most surely higher in A, in order of z")
	c.bottom = f.Int("bottom N", 0, 1, 1<<31, "the same for lower in A; with --top, they come after those")
	c.model = command.DeclareModel(f, "without it, one is fitted to the two groups")
	c.in = command.DeclareInput(f)
	c.out = command.DeclareTable(f)
	c.digits = command.DeclareDigits(f, table.Digits)
	return c.run
}

func (c *diffCommand) options() diff.Options {
	return diff.Options{
		Variance:   *c.variance,
		Reference:  *c.reference,
		MinCount:   float64(*c.minCount),
		ByColGroup: *c.by == byColGroup,
		Digits:     int(*c.digits),
		Keep:       diff.Selection{Markers: int(*c.markers), Top: int(*c.top), Bottom: int(*c.bottom)},
	}
}

func (c *diffCommand) checkFlags(opts diff.Options) error {
	hasFirstGroup := *c.each || (*c.a != "" && *c.a != *c.b)
	switch {
	case *c.each && *c.a != "":
		return cli.Usagef("--each takes every group as the first; drop it or --a")
	case *c.groups.Path == "" || !hasFirstGroup:
		return cli.Usagef("name a sheet with --groups, and two different groups with --a and perhaps --b")
	case opts.Keep.Markers > 0 && (opts.Keep.WantsExtremes() || opts.ByColGroup):
		return cli.Usagef("--markers chooses among single features; drop it, or --top, --bottom and --by")
	case opts.ByColGroup && *c.colGroups.Path == "":
		return cli.Usagef("--by %s needs the features' groups; give a sheet of them with --col-groups", byColGroup)
	}
	return nil
}

func (c *diffCommand) run(env *cli.Env) error {
	opts := c.options()
	opts.Notes = env.Remark
	if err := c.checkFlags(opts); err != nil {
		return err
	}
	out, err := c.out.Create(env)
	if err != nil {
		return err
	}
	opts.ColGroups, err = c.colGroups.Read(env)
	if err != nil {
		return err
	}
	groups, strata, err := c.readSheets(env)
	if err != nil {
		return err
	}
	inputs := c.in.Open(env)
	input, err := command.KeyedInput(inputs, groups, *c.each || !c.model.Given())
	if err != nil {
		return err
	}
	nullOf := func(rows triplet.Pass, strata *sheet.Grouping) (*pipeline.Null, error) {
		return command.FitNull(env, rows, strata, normalize.FitOptions{})
	}
	if c.model.Given() {
		null, err := c.loadModel(env, strata, opts)
		if err != nil {
			return err
		}
		input = command.CheckNames(inputs, input, null.Name, null.Model.Keys())
		nullOf = func(triplet.Pass, *sheet.Grouping) (*pipeline.Null, error) { return null, nil }
	}

	return diff.Write(out, input, nullOf, diff.Study{Groups: groups, A: *c.a, B: *c.b, Strata: strata}, opts)
}

// readSheets reads the rows' groups and strata at once, since the sheet may be a pipe.
// strata is nil without --strata.
func (c *diffCommand) readSheets(env *cli.Env) (groups, strata *sheet.Grouping, err error) {
	if *c.strata == "" {
		groups, err = c.groups.Read(env)
		return groups, nil, err
	}
	sheets, err := c.groups.ReadGroups(env, *c.groups.Column, *c.strata)
	if err != nil {
		return nil, nil, err
	}
	return sheets[0], sheets[1], nil
}

func (c *diffCommand) loadModel(env *cli.Env, strata *sheet.Grouping, opts diff.Options) (*pipeline.Null, error) {
	null, err := c.model.Load(env, strata)
	if err != nil {
		return nil, err
	}
	if null.Model.Tree != nil && (opts.ByColGroup || opts.Keep.Markers > 0) {
		return nil, cli.Usagef("--markers and --by %s need a model without a tree; choose branches with --top",
			byColGroup)
	}
	return null, command.RefuseIdleStrata(null, strata)
}
