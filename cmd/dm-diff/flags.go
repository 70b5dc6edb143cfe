package main

import (
	"dmkit/internal/analysis/diff"
	"dmkit/internal/base/table"
	"dmkit/internal/cli"
	"dmkit/internal/command"
)

const byColGroup = "col-group"

// glmFlags each select the test glm.
var glmFlags = []string{"regress", "factor", "slope", "controls", "sum-by", "within"}

type diffCommand struct {
	flags *cli.Flags

	groups     command.GroupFlags
	a          *string
	b          *string
	each       *bool
	test       *diff.Test
	covariates command.CovariateFlags
	slope      *string
	controls   *string
	sumBy      *[]string
	within     *string
	variance   *diff.Variance
	reference  *diff.Reference
	minCount   *int64
	strata     *string
	colGroups  command.GroupFlags
	by         *string
	markers    *int64
	top        *int64
	bottom     *int64
	model      command.ModelFlags
	in         *command.InputFlags
	out        *command.TableFlags
	digits     *int64
}

func setup(f *cli.Flags) cli.Action {
	c := &diffCommand{flags: f}
	c.groups = command.DeclareGroups(f, "that has the groups to compare; required")
	c.a = f.String("a NAME", "the first group; required, unless --each or --slope")
	c.b = f.String("b NAME", "the second group (default all others)")
	c.each = f.Bool("each", "take each group as the first in turn, as for the markers of clusters")
	c.test = cli.Choice(f, "test NAME", "the test, by default proportions; the next six flags, and --strata that "+
		"are pairs, choose glm", "", diff.Proportions, diff.GLM)
	c.covariates = command.DeclareCovariates(f, "allow for")
	c.slope = f.String("slope COLUMN", "test this number, such as a dose, in place of two groups")
	c.controls = f.Input("controls FILE", "measure against the features that FILE lists, such as spike-ins")
	c.sumBy = cli.Var(f, "sum-by COLUMN[,...]", nil,
		"first add up the rows of each donor or sample, apart for each group", command.ParseNames)
	c.within = f.String("within COLUMN", "compare once for each value of this column, such as a cell type")
	c.variance = cli.Choice(f, "variance NAME", "the null variance of proportions",
		diff.Feature, diff.DM, diff.Multinomial, diff.NB)
	c.reference = cli.Choice(f, "reference NAME",
		"what a change is measured against, by default total, and for glm median", "", diff.Total, diff.Median)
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
	opts := diff.Options{
		Test:       *c.test,
		Variance:   *c.variance,
		Reference:  *c.reference,
		MinCount:   float64(*c.minCount),
		ByColGroup: *c.by == byColGroup,
		Keep:       diff.Selection{Markers: int(*c.markers), Top: int(*c.top), Bottom: int(*c.bottom)},
		Digits:     int(*c.digits),
	}
	if c.flags.Given(glmFlags...) != "" {
		opts.Test = diff.GLM
	}
	return opts
}

func (c *diffCommand) checkFlags(opts diff.Options) error {
	hasFirstGroup := *c.each || *c.slope != "" || (*c.a != "" && *c.a != *c.b)
	switch {
	case *c.each && *c.a != "":
		return cli.Usagef("--each takes every group as the first; drop it or --a")
	case *c.groups.Path == "" || !hasFirstGroup:
		return cli.Usagef("name a sheet with --groups, and two different groups with --a and perhaps --b, or --slope")
	case opts.Keep.Markers > 0 && (opts.Keep.WantsExtremes() || opts.ByColGroup):
		return cli.Usagef("--markers chooses among single features; drop it, or --top, --bottom and --by")
	case opts.ByColGroup && *c.colGroups.Path == "":
		return cli.Usagef("--by %s needs the features' groups; give a sheet of them with --col-groups", byColGroup)
	case *c.test == diff.Proportions:
		return c.flags.Refuse("with --test proportions", glmFlags...)
	case opts.Test == diff.GLM && opts.Variance != diff.Feature:
		return c.flags.Refuse("with the test glm", "variance")
	case *c.controls != "" && opts.Reference == diff.Total:
		return c.flags.Refuse("with --controls", "reference")
	case *c.slope != "":
		return c.flags.Refuse("with --slope", "a", "b", "each", "group-by", "markers")
	}
	return nil
}
