package pca

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/label"
	"dmkit/internal/base/sheet"
	"dmkit/internal/base/textio"
	"dmkit/internal/pipeline"
	"dmkit/pkg/triplet"
)

// Depth is the name of the covariate that is the log of a row's total.
const Depth = string(depth)

// maxTerms bounds a design. Memory follows terms × features, so a column of row keys that
// is taken for a factor by mistake must not get that far.
const maxTerms = 10_000

// A Covariate is something to regress on.
type Covariate struct {
	Name string
	// Sheet has its values, and is nil for [Depth].
	Sheet *sheet.Grouping
	// Factor takes the values for levels even if they are all numbers.
	Factor bool
}

// NewDesign returns the design of an intercept and the covariates, and says what it took each
// for: words are the levels of a factor, and numbers are continuous.
func NewDesign(covariates []Covariate, notes advice.Notes) (*Design, error) {
	d := centring()
	for _, wanted := range covariates {
		d.add(wanted.interpret(notes))
		if d.width() > maxTerms {
			return nil, fmt.Errorf("%s: with %.60q there are %d levels to regress on, past the limit of %d; "+
				"check that it is the right column", wanted.Sheet.Name, wanted.Name, d.width(), maxTerms)
		}
	}
	return d, nil
}

func (wanted Covariate) interpret(notes advice.Notes) covariate {
	c := covariate{name: wanted.Name, sheet: wanted.Sheet}
	if wanted.Sheet == nil {
		notes.Addf("regressing on depth, the log of a row's total")
		c.kind = depth
		c.centre = math.Log(1000) // any usual depth serves
		c.spread = 1
		return c
	}

	values := wanted.values()
	numbers, words := sortOut(values)
	if len(words) == 0 && len(numbers) > 0 && !wanted.Factor {
		c.kind = number
		c.centre, c.spread = stat.PopMeanStdDev(numbers, nil)
		if c.spread == 0 {
			c.spread = 1
		}
		notes.Add(describeNumber(c.name, numbers))
		return c
	}

	c.kind = factor
	levels := slices.DeleteFunc(values, c.lacks)
	c.levels = label.Of(levels...)
	notes.Addf("regressing on %.60q as a factor with %d levels: %s", c.name, len(levels), label.Few(levels, 3))
	if len(numbers) > len(words) && !wanted.Factor {
		notes.Addf("warning: %.60q is a factor only because of %s; if it is meant as a number, correct the sheet",
			c.name, label.Few(words, 3))
	}
	return c
}

// values returns the distinct values of the covariate's column. A column that is chosen by its
// number may begin with its heading, which must not turn numbers into a factor.
func (wanted Covariate) values() []string {
	values := wanted.Sheet.GroupNames()
	_, notNumbered := strconv.Atoi(wanted.Name)
	if notNumbered != nil || wanted.Factor {
		return values
	}
	numbers, words := sortOut(values[1:])
	_, startsWithNumber := parseNumber(values[0])
	if !startsWithNumber && len(words) == 0 && len(numbers) > 1 {
		return values[1:]
	}
	return values
}

// sortOut parts values into numbers and words, and leaves out the missing ones.
func sortOut(values []string) (numbers []float64, words []string) {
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

// parseNumber admits a decimal comma, since a sheet's cell is already cut from its line.
func parseNumber(text string) (float64, bool) {
	v, _, ok := textio.Number([]byte(text), ';')
	return v, ok
}

// lacks reports whether text stands for no value. "none" and "-" may well be levels of a treatment.
func (c *covariate) lacks(text string) bool {
	if c.kind == factor && (strings.EqualFold(text, "none") || text == "-") {
		return false
	}
	return textio.IsMissing([]byte(text))
}

// Keyed returns a Pass that finds the column of keys in the covariates' sheet by its first row.
func (d *Design) Keyed(rows triplet.Pass) triplet.Pass {
	for i := range d.covariates {
		if sheet := d.covariates[i].sheet; sheet != nil {
			return pipeline.KeyByFirstRow(rows, sheet)
		}
	}
	return rows
}

// Columns returns the names of the covariates that come from a sheet.
func (d *Design) Columns() []string {
	var names []string
	for _, c := range d.covariates {
		if c.fromSheet() {
			names = append(names, c.name)
		}
	}
	return names
}

// Names returns the names of all covariates but the intercept.
func (d *Design) Names() []string {
	var names []string
	for _, c := range d.covariates {
		if c.kind != intercept {
			names = append(names, c.name)
		}
	}
	return names
}

// UseSheets gives a design that was read from a file the values for new rows: a sheet for
// each of its [Design.Columns].
func (d *Design) UseSheets(sheets []*sheet.Grouping) {
	for i := range d.covariates {
		c := &d.covariates[i]
		if c.fromSheet() {
			c.sheet = sheets[0]
			sheets = sheets[1:]
		}
	}
}
