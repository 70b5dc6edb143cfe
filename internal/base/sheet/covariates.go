package sheet

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/label"
	"dmkit/internal/base/textio"
)

// maxTerms bounds a design. Memory follows terms × features, so a column of row keys that
// is taken for a factor by mistake must not get that far.
const maxTerms = 10_000

// A CovariateSpec is something to regress on.
type CovariateSpec struct {
	Name string
	// Sheet has its values, and is nil for [Depth].
	Sheet *Grouping
	// Factor takes the values for levels even if they are all numbers, as a stored categorical column does.
	Factor bool
}

// NewDesign returns the design of an intercept and the covariates, and says what it took each
// for: words are the levels of a factor, and numbers are continuous.
func NewDesign(covariates []CovariateSpec, notes advice.Notes) (*Design, error) {
	d := Centring()
	for _, spec := range covariates {
		d.Add(spec.interpret(notes))
		if d.Width() > maxTerms {
			return nil, fmt.Errorf("%s: with %.60q there are %d levels to regress on, past the limit of %d; "+
				"check that it is the right column", spec.Sheet.Name, spec.Name, d.Width(), maxTerms)
		}
	}
	return d, nil
}

func (spec CovariateSpec) interpret(notes advice.Notes) Covariate {
	c := Covariate{Name: spec.Name, Sheet: spec.Sheet}
	if spec.Sheet == nil {
		notes.Addf("regressing on depth, the log of a row's total")
		c.Kind = Depth
		c.Centre = math.Log(1000) // any usual depth serves
		c.Spread = 1
		return c
	}

	values := spec.values()
	numbers, words := splitNumbers(values)
	spec.Factor = spec.Factor || spec.Sheet.assignment().isCategorical
	if len(words) == 0 && len(numbers) > 0 && !spec.Factor {
		c.Kind = Number
		c.Centre, c.Spread = meanAndSpread(numbers)
		if c.Spread == 0 {
			c.Spread = 1
		}
		notes.Add(describeNumber(c.Name, numbers))
		return c
	}

	c.Kind = Factor
	levels := slices.DeleteFunc(values, isMissing)
	c.Levels = label.Of(levels...)
	notes.Addf("regressing on %.60q as a factor with %d levels: %s", c.Name, len(levels), label.Few(levels, 3))
	spec.Sheet.warnOfVariants(notes)
	if len(numbers) > len(words) && !spec.Factor {
		notes.Addf("warning: %.60q is a factor only because of %s; if it is meant as a number, correct the sheet",
			c.Name, label.Few(words, 3))
	}
	return c
}

// values returns the distinct values of the covariate's column. A column that is chosen by its
// number may begin with its heading, which must not turn numbers into a factor.
func (spec CovariateSpec) values() []string {
	values := spec.Sheet.GroupNames()
	_, notNumbered := strconv.Atoi(spec.Name)
	if notNumbered != nil || spec.Factor {
		return values
	}
	numbers, words := splitNumbers(values[1:])
	_, startsWithNumber := parseNumber(values[0])
	if !startsWithNumber && len(words) == 0 && len(numbers) > 1 {
		return values[1:]
	}
	return values
}

// splitNumbers parts values into numbers and words, and leaves out the missing ones.
func splitNumbers(values []string) (numbers []float64, words []string) {
	for _, text := range values {
		v, isNumber := parseNumber(text)
		switch {
		case isNumber:
			numbers = append(numbers, v)
		case !textio.IsMissing([]byte(text)):
			words = append(words, text)
		}
	}
	return numbers, words
}

func describeNumber(name string, values []float64) error {
	remark := fmt.Errorf("regressing on %.60q as a number, from %.7g to %.7g",
		name, slices.Min(values), slices.Max(values))
	if slices.ContainsFunc(values, func(v float64) bool { return v != math.Trunc(v) }) {
		return remark
	}
	return fmt.Errorf("%w; if the numbers name batches, use --factor", remark)
}

// Sheet returns one of the Groupings that the covariates come from, which share their keys, or nil.
func (d *Design) Sheet() *Grouping {
	for _, c := range d.Covariates {
		if c.Sheet != nil {
			return c.Sheet
		}
	}
	return nil
}

// Columns returns the names of the covariates that come from a sheet.
func (d *Design) Columns() []string { return d.names((*Covariate).fromSheet) }

// Names returns the names of all covariates but the intercept.
func (d *Design) Names() []string {
	return d.names(func(c *Covariate) bool { return c.Kind != Intercept })
}

func (d *Design) names(wanted func(*Covariate) bool) []string {
	var names []string
	for _, c := range d.Covariates {
		if wanted(&c) {
			names = append(names, c.Name)
		}
	}
	return names
}

// UseSheets gives a design that was read from a file the values for new rows: a sheet for
// each of its [Design.Columns].
func (d *Design) UseSheets(sheets []*Grouping) {
	for i := range d.Covariates {
		c := &d.Covariates[i]
		if c.fromSheet() {
			c.Sheet = sheets[0]
			sheets = sheets[1:]
		}
	}
}

// meanAndSpread returns the mean and the population's standard deviation, by the corrected two-pass formula.
// gonum's package stat has that too, but would link LAPACK into every tool.
func meanAndSpread(numbers []float64) (mean, spread float64) {
	n := float64(len(numbers))
	mean = floats.Sum(numbers) / n
	var squares, residue float64
	for _, x := range numbers {
		squares += (x - mean) * (x - mean)
		residue += x - mean
	}
	return mean, math.Sqrt((squares - residue*residue/n) / n)
}
