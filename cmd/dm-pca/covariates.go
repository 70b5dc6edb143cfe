package main

import (
	"errors"
	"slices"
	"strings"

	"dmkit/internal/base/sheet"
	"dmkit/internal/cli"
	"dmkit/internal/command"
)

// covariateFlags say what to regress on.
type covariateFlags struct {
	regress, factors *[]string
	sheet            command.SheetFlags
}

func declareCovariates(f *cli.Flags) covariateFlags {
	return covariateFlags{
		regress: cli.Accumulating(f, "regress NAME[,...]",
			"with --counts, take out these columns of --groups, or depth", parseNames),
		factors: cli.Accumulating(f, "factor NAME[,...]",
			"take out these columns as factors, even if their values are numbers", parseNames),
		sheet: command.DeclareSheet(f, "for --regress"),
	}
}

// parseNames parses names with commas between.
func parseNames(text string) ([]string, error) {
	var names []string
	for name := range strings.SplitSeq(text, ",") {
		name = strings.TrimSpace(name)
		if name == "" {
			return nil, errors.New("want names with commas between")
		}
		names = append(names, name)
	}
	return names, nil
}

// names returns the covariates, each once.
func (c covariateFlags) names() []string {
	var names []string
	for _, name := range slices.Concat(*c.regress, *c.factors) {
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

// isDepth reports whether a name stands for the log total, and not for a column of the sheet.
func (c covariateFlags) isDepth(name string) bool {
	return name == string(sheet.Depth) && !slices.Contains(*c.factors, name)
}

// design reads the sheet, and returns what the flags ask to regress on.
func (c covariateFlags) design(env *cli.Env) (*sheet.Design, error) {
	columns := slices.DeleteFunc(c.names(), c.isDepth)
	if len(columns) == 0 && *c.sheet.Path != "" {
		env.Note("warning: --groups has no effect, since --regress names no column of it")
	}
	sheets, err := c.read(env, columns)
	if err != nil {
		return nil, err
	}

	var covariates []sheet.CovariateSpec
	for _, name := range c.names() {
		covariate := sheet.CovariateSpec{Name: name, Factor: slices.Contains(*c.factors, name)}
		if !c.isDepth(name) {
			covariate.Sheet = sheets[slices.Index(columns, name)]
		}
		covariates = append(covariates, covariate)
	}
	return sheet.NewDesign(covariates, env.Remark)
}

// supply gives a saved design the covariates of new rows. The flags may repeat what it regressed on.
func (c covariateFlags) supply(env *cli.Env, design *sheet.Design) error {
	asked := slices.Sorted(slices.Values(c.names()))
	saved := slices.Sorted(slices.Values(design.Names()))
	if len(asked) > 0 && !slices.Equal(asked, saved) {
		return cli.Usagef("this basis has the covariates %q, and --project keeps those; "+
			"drop --regress and --factor", saved)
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
