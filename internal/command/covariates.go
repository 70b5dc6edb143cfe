package command

import (
	"errors"
	"slices"
	"strings"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/sheet"
	"dmkit/internal/cli"
)

// CovariateFlags are --regress and --factor.
type CovariateFlags struct{ regress, factors *[]string }

// DeclareCovariates declares the flags. purpose is what the tool does with "these columns".
func DeclareCovariates(f *cli.Flags, purpose string) CovariateFlags {
	return CovariateFlags{
		regress: cli.Accumulating(f, "regress NAME[,...]", purpose+" these columns of --groups, or depth", ParseNames),
		factors: cli.Accumulating(f, "factor NAME[,...]",
			"the same for factors, even if their values are numbers", ParseNames),
	}
}

// ParseNames parses names with commas between.
func ParseNames(text string) ([]string, error) {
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

// Names returns the covariates, each once.
func (c CovariateFlags) Names() []string {
	var names []string
	for _, name := range slices.Concat(*c.regress, *c.factors) {
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

// Factors returns the covariates that --factor names.
func (c CovariateFlags) Factors() []string { return *c.factors }

// isDepth reports whether a name stands for the log total, and not for a column of the sheet.
func (c CovariateFlags) isDepth(name string) bool {
	return name == string(sheet.Depth) && !slices.Contains(*c.factors, name)
}

// Columns returns the covariates that are columns of the sheet.
func (c CovariateFlags) Columns() []string { return slices.DeleteFunc(c.Names(), c.isDepth) }

// Design returns what the flags ask to regress on. values has a Grouping for each of the Columns.
func (c CovariateFlags) Design(values []*sheet.Grouping, notes advice.Notes) (*sheet.Design, error) {
	var covariates []sheet.CovariateSpec
	for _, name := range c.Names() {
		covariate := sheet.CovariateSpec{Name: name, Factor: slices.Contains(*c.factors, name)}
		if !c.isDepth(name) {
			covariate.Sheet = values[slices.Index(c.Columns(), name)]
		}
		covariates = append(covariates, covariate)
	}
	return sheet.NewDesign(covariates, notes)
}
