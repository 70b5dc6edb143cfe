package sheet

import (
	"fmt"
	"math"

	"dmkit/internal/base/label"
	"dmkit/internal/base/textio"
)

// A Design is the covariates that the features are regressed on. Each takes one or more
// columns of the matrix Z, which are called terms.
type Design struct{ Covariates []Covariate }

// A CovariateKind says how a covariate becomes terms. Its text is stored in basis files.
type CovariateKind string

// The kinds. The text of Depth is also the name by which a user asks for it.
const (
	Intercept CovariateKind = "intercept" // one term, always 1
	Factor    CovariateKind = "factor"    // a term for each level, which is 1 for the rows of that level
	Number    CovariateKind = "number"    // one term, from the sheet
	Depth     CovariateKind = "depth"     // one term, the log of the row's total
)

// A Covariate is one thing that is regressed on.
type Covariate struct {
	Name  string
	Kind  CovariateKind
	First int // its first term

	Levels *label.List // of a factor
	// The term of a number or of the depth is (value - centre)/spread. That changes no
	// residual, but keeps a date or the like within the digits of a float32.
	Centre, Spread float64

	Sheet *Grouping // of a factor or a number
}

// Width returns the number of its terms.
func (c *Covariate) Width() int {
	if c.Kind == Factor {
		return c.Levels.Len()
	}
	return 1
}

func (c *Covariate) fromSheet() bool { return c.Kind == Factor || c.Kind == Number }

// Centring returns the design of an intercept alone, whose residuals are the centred features.
func Centring() *Design {
	d := &Design{}
	d.Add(Covariate{Name: string(Intercept), Kind: Intercept})
	return d
}

// Add appends a covariate, and sets its First.
func (d *Design) Add(c Covariate) {
	c.First = d.Width()
	d.Covariates = append(d.Covariates, c)
}

// Width returns the number of terms.
func (d *Design) Width() int {
	if len(d.Covariates) == 0 {
		return 0
	}
	last := &d.Covariates[len(d.Covariates)-1]
	return last.First + last.Width()
}

// LargestFactor returns the range of terms of the factor with the most levels. The
// intercept counts as a factor of one level.
func (d *Design) LargestFactor() (lo, hi int) {
	for _, c := range d.Covariates {
		if (c.Kind == Intercept || c.Kind == Factor) && c.Width() > hi-lo {
			lo, hi = c.First, c.First+c.Width()
		}
	}
	return lo, hi
}

// WithoutEmptyLevels returns the design of the levels that have rows, and its terms as those of d.
func (d *Design) WithoutEmptyLevels(hasRows func(term int) bool) (kept *Design, terms []int) {
	kept = &Design{}
	for _, c := range d.Covariates {
		if c.Kind != Factor {
			terms = append(terms, c.First)
			kept.Add(c)
			continue
		}
		var levels label.Dict
		for level := range c.Levels.Len() {
			if hasRows(c.First + level) {
				levels.Add(c.Levels.Key(uint32(level)))
				terms = append(terms, c.First+level)
			}
		}
		c.Levels = levels.List()
		kept.Add(c)
	}
	return kept, terms
}

// Entry returns the one term of c that a row can have a value for, and that value.
func (c *Covariate) Entry(key string, total float64) (level uint32, value float64, err error) {
	switch c.Kind {
	case Intercept:
		return 0, 1, nil
	case Depth:
		return 0, (math.Log(total) - c.Centre) / c.Spread, nil
	}

	text := c.Sheet.Group(key)
	if isMissing(text) || c.Kind == Number && textio.IsMissing([]byte(text)) {
		return 0, 0, fmt.Errorf("%s has no value of %.60q for it (its keys begin %s); "+
			"fill it in, or leave the row out with dm-convert --rows", c.Sheet.Name, c.Name, c.Sheet.FirstKeys())
	}
	if c.Kind == Number {
		value, ok := parseNumber(text)
		if !ok {
			return 0, 0, fmt.Errorf("its %.60q in %s is %.60q, but the basis takes that for a number; "+
				"correct the sheet", c.Name, c.Sheet.Name, text)
		}
		return 0, (value - c.Centre) / c.Spread, nil
	}
	level, known := c.Levels.Find(text)
	if !known {
		return 0, 0, fmt.Errorf("its %.60q is %.60q, which none of the rows behind the basis had; make the basis "+
			"from rows of every level, or leave these rows out with dm-convert --rows", c.Name, text)
	}
	return level, 1, nil
}
