package pca

import (
	"fmt"
	"math"

	"dmkit/internal/base/label"
	"dmkit/internal/base/sheet"
)

// A Design is the covariates that the features are regressed on. Each takes one or more
// columns of the matrix Z, which are called terms.
type Design struct{ covariates []covariate }

// A kind says how a covariate becomes terms. Its text is stored in basis files.
type kind string

const (
	intercept kind = "intercept" // one term, always 1
	factor    kind = "factor"    // a term for each level, which is 1 for the rows of that level
	number    kind = "number"    // one term, from the sheet
	depth     kind = "depth"     // one term, the log of the row's total
)

type covariate struct {
	name  string
	kind  kind
	first int // its first term

	levels *label.List // of a factor
	// The term of a number or of the depth is (value - centre)/spread. That changes no
	// residual, but keeps a date or the like within the digits of a float32.
	centre, spread float64

	sheet *sheet.Grouping // of a factor or a number
}

func (c *covariate) width() int {
	if c.kind == factor {
		return c.levels.Len()
	}
	return 1
}

func (c *covariate) fromSheet() bool { return c.kind == factor || c.kind == number }

// centring returns the design of an intercept alone, whose residuals are the centred features.
func centring() *Design {
	d := &Design{}
	d.add(covariate{name: string(intercept), kind: intercept})
	return d
}

func (d *Design) add(c covariate) {
	c.first = d.width()
	d.covariates = append(d.covariates, c)
}

// width returns the number of terms.
func (d *Design) width() int {
	if len(d.covariates) == 0 {
		return 0
	}
	last := &d.covariates[len(d.covariates)-1]
	return last.first + last.width()
}

// largestFactor returns the range of terms of the factor with the most levels. The
// intercept counts as a factor of one level.
func (d *Design) largestFactor() (lo, hi int) {
	for _, c := range d.covariates {
		if (c.kind == intercept || c.kind == factor) && c.width() > hi-lo {
			lo, hi = c.first, c.first+c.width()
		}
	}
	return lo, hi
}

// withoutEmptyLevels returns the design of the levels that have rows, and its terms as those of d.
func (d *Design) withoutEmptyLevels(hasRows func(term int) bool) (kept *Design, terms []int) {
	kept = &Design{}
	for _, c := range d.covariates {
		if c.kind != factor {
			terms = append(terms, c.first)
			kept.add(c)
			continue
		}
		var levels label.Dict
		for level := range c.levels.Len() {
			if hasRows(c.first + level) {
				levels.Add(c.levels.Key(uint32(level)))
				terms = append(terms, c.first+level)
			}
		}
		c.levels = levels.List()
		kept.add(c)
	}
	return kept, terms
}

// appendTerms appends a row of Z, times weight: one entry for each covariate, even if that is 0.
func (d *Design) appendTerms(row *encodedRow, key string, total, weight float64) error {
	for i := range d.covariates {
		c := &d.covariates[i]
		level, value, err := c.entry(key, total)
		if err != nil {
			return err
		}
		row.cols = append(row.cols, uint32(c.first)+level)
		row.values = append(row.values, value*weight)
	}
	return nil
}

// entry returns the one term of c that a row can have a value for, and that value.
func (c *covariate) entry(key string, total float64) (level uint32, value float64, err error) {
	switch c.kind {
	case intercept:
		return 0, 1, nil
	case depth:
		return 0, (math.Log(total) - c.centre) / c.spread, nil
	}

	text := c.sheet.Group(key)
	if c.lacks(text) {
		return 0, 0, fmt.Errorf("%s has no value of %.60q for it (its keys begin %s); "+
			"fill it in, or leave the row out with dm-convert --rows", c.sheet.Name, c.name, c.sheet.FirstKeys())
	}
	if c.kind == number {
		value, ok := parseNumber(text)
		if !ok {
			return 0, 0, fmt.Errorf("its %.60q in %s is %.60q, but the basis takes that for a number; "+
				"correct the sheet", c.name, c.sheet.Name, text)
		}
		return 0, (value - c.centre) / c.spread, nil
	}
	level, known := c.levels.Find(text)
	if !known {
		return 0, 0, fmt.Errorf("its %.60q is %.60q, which none of the rows behind the basis had; make the basis "+
			"from rows of every level, or leave these rows out with dm-convert --rows", c.name, text)
	}
	return level, 1, nil
}
