package main

import (
	"slices"

	"dmkit/internal/base/sheet"
	"dmkit/internal/cli"
	"dmkit/internal/command"
)

// covariateFlags say what to regress on.
type covariateFlags struct {
	command.CovariateFlags
	sheet command.SheetFlags
}

func declareCovariates(f *cli.Flags) covariateFlags {
	return covariateFlags{
		CovariateFlags: command.DeclareCovariates(f, "with --counts, take out"),
		sheet:          command.DeclareSheet(f, "for --regress"),
	}
}

// design reads the sheet, and returns what the flags ask to regress on.
func (c covariateFlags) design(env *cli.Env) (*sheet.Design, error) {
	columns := c.Columns()
	if len(columns) == 0 && *c.sheet.Path != "" {
		env.Note("warning: --groups has no effect, since --regress names no column of it")
	}
	sheets, err := c.read(env, columns)
	if err != nil {
		return nil, err
	}

	design, err := c.Design(sheets, env.Remark)
	isFactor := func(c sheet.Covariate) bool { return c.Kind == sheet.Factor }
	if err == nil && slices.ContainsFunc(design.Covariates, isFactor) {
		env.Note("a factor matches the means of its levels, and so splits like rows if the levels hold different " +
			"kinds; for such batches, drop it and pipe the scores into dm-align")
	}
	return design, err
}

// supply gives a saved design the covariates of new rows. The flags may repeat what it regressed on.
func (c covariateFlags) supply(env *cli.Env, design *sheet.Design) error {
	asked := slices.Sorted(slices.Values(c.Names()))
	saved := slices.Sorted(slices.Values(design.Names()))
	if len(asked) > 0 && !slices.Equal(asked, saved) {
		return cli.Usagef("this basis has the covariates %q, and --project keeps those; "+
			"drop --regress and --factor", saved)
	}
	for _, saved := range design.Covariates[1:] {
		if saved.Kind != sheet.Factor && slices.Contains(c.Factors(), saved.Name) {
			return cli.Usagef("this basis took %q as a number; drop --factor, or make the basis again with it",
				saved.Name)
		}
	}
	if len(design.Columns()) == 0 && *c.sheet.Path != "" {
		env.Note("warning: --groups has no effect, since the basis takes nothing from a sheet")
	}
	sheets, err := c.read(env, design.Columns())
	if err != nil {
		return err
	}
	design.UseSheets(sheets)
	return nil
}

func (c covariateFlags) read(env *cli.Env, columns []string) ([]*sheet.Grouping, error) {
	switch {
	case len(columns) == 0:
		return nil, nil
	case *c.sheet.Path == "":
		return nil, cli.Usagef("the covariate %q is a column of a sample sheet; "+
			"give the sheet with --groups", columns[0])
	}
	return c.sheet.ReadColumns(env, columns...)
}
