package main

import (
	"cmp"
	"slices"

	"dmkit/internal/analysis/diff"
	"dmkit/internal/base/sheet"
	"dmkit/internal/cli"
	"dmkit/internal/command"
	"dmkit/internal/pipeline"
	"dmkit/pkg/normalize"
	"dmkit/pkg/triplet"
)

func (c *diffCommand) run(env *cli.Env) error {
	opts := c.options()
	opts.Notes = env.Remark
	opts.Progress = env.Progress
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
	opts.Controls, err = command.ReadKeys(env, *c.controls, sheet.Features, command.WorksheetFlag{})
	if err != nil {
		return err
	}
	study, err := c.readStudy(env)
	if err != nil {
		return err
	}

	inputs := c.in.Open(env)
	isReadOnce := opts.Test == diff.GLM || c.model.Given() && !*c.each && *c.strata == ""
	input, err := command.KeyedInput(inputs, cmp.Or(study.Groups.Grouping, study.Slope.Grouping), !isReadOnce)
	if err != nil {
		return err
	}
	nullOf := func(rows triplet.Pass, strata *sheet.Grouping) (*pipeline.Null, error) {
		return command.FitNull(env, rows, strata, normalize.FitOptions{})
	}
	if c.model.Given() {
		null, err := c.loadModel(env, study.Strata.Grouping, opts)
		if err != nil {
			return err
		}
		if null.Model.Tree != nil {
			opts.Test = diff.Proportions // even of pairs, since branches are tested by permutation
		}
		input = command.CheckFeatures(inputs, input, null.Name, pipeline.CompositionOf(null.Model))
		nullOf = func(triplet.Pass, *sheet.Grouping) (*pipeline.Null, error) { return null, nil }
	}
	return diff.Write(out, input, nullOf, study, opts)
}

// readStudy reads all columns of the sheet at once, since it may be a pipe.
func (c *diffCommand) readStudy(env *cli.Env) (diff.Study, error) {
	study := diff.Study{
		A:      *c.a,
		B:      *c.b,
		Strata: diff.Column{Heading: *c.strata},
		Slope:  diff.Column{Heading: *c.slope},
		Within: diff.Column{Heading: *c.within},
	}
	columns := []*diff.Column{&study.Strata, &study.Slope, &study.Within}
	columns = slices.DeleteFunc(columns, func(column *diff.Column) bool { return column.Heading == "" })
	if *c.slope == "" {
		study.Groups.Heading = *c.groups.Column
		columns = slices.Insert(columns, 0, &study.Groups)
	}
	study.SumBy = make([]diff.Column, len(*c.sumBy))
	for i, heading := range *c.sumBy {
		study.SumBy[i].Heading = heading
		columns = append(columns, &study.SumBy[i])
	}

	var headings []string
	for _, column := range columns {
		headings = append(headings, column.Heading)
	}
	values, err := c.groups.ReadColumns(env, append(headings, c.covariates.Columns()...)...)
	if err != nil {
		return study, err
	}
	for i, column := range columns {
		column.Grouping = values[i]
		column.Heading = cmp.Or(column.Heading, "group")
		if column != &study.Slope {
			column.WarnOfSpellings(env.Remark)
		}
	}
	if len(c.covariates.Columns()) < len(c.covariates.Names()) {
		env.Note("warning: the test allows for depth already; as a covariate, it gives false discoveries " +
			"if one group is deeper")
	}
	study.Covariates, err = c.covariates.Design(values[len(columns):], env.Remark)
	return study, err
}

func (c *diffCommand) loadModel(env *cli.Env, strata *sheet.Grouping, opts diff.Options) (*pipeline.Null, error) {
	null, err := c.model.Load(env, strata)
	if err != nil {
		return nil, err
	}
	if null.Model.Tree != nil && opts.Test == diff.GLM {
		return nil, cli.Usagef("%s: the test glm needs a model without a tree; drop -m", null.Name)
	}
	if null.Model.Tree != nil && (opts.ByColGroup || opts.Keep.Markers > 0) {
		return nil, cli.Usagef("--markers and --by %s need a model without a tree; choose branches with --top",
			byColGroup)
	}
	return null, command.RefuseIdleStrata(null, strata)
}
