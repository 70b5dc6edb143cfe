// Package diff compares two groups of rows, feature by feature.
//
// One pass gathers sums of powers of the counts on each side, and every test is a
// formula in those sums, so memory follows the model's columns and not the rows.
// docs/evidence.md has the methods. The formulas here use these names:
//
//	x    a row's count in one column
//	n    the row's total in that column's block
//	p    a pooled proportion, Σx/Σn
//	π    the column's share in the model
//	α0   the block's concentration in the model
package diff

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"dmkit/internal/analysis/score"
	"dmkit/internal/base/advice"
	"dmkit/internal/base/sheet"
	"dmkit/internal/pipeline"
	"dmkit/pkg/triplet"
)

var errNoCommonStratum = errors.New("no stratum has rows of both groups, so they cannot be compared within strata; " +
	"drop --strata, or pick another column")

// A Variance is the null variance that a test assumes.
type Variance string

// The variances. All but the first are for the paper's test of log mean proportions.
const (
	Feature     Variance = "feature" // the DM's, scaled to each feature's own
	DM          Variance = "dm"
	Multinomial Variance = "multinomial"
	NB          Variance = "nb"
)

// Options say how to test.
type Options struct {
	Variance  Variance
	Reference Reference
	// MinCount is the fewest counts, on both sides together, of a feature that is tested.
	MinCount float64
	// ColGroups, if not nil, gives the features groups, which a column shows.
	// With ByColGroup, which needs a flat model, the lines are those groups.
	ColGroups  *sheet.Grouping
	ByColGroup bool
	Keep       Selection
	Notes      advice.Notes
}

// Compare compares the sides. pass must have no rows but theirs, as [Sides.Only] ensures.
func Compare(pass triplet.Pass, nullOf NullSource, sides *Sides, opts Options) (*Result, error) {
	null, err := nullOf(pass)
	if err != nil {
		return nil, err
	}
	var colGroups []string // by the model's key
	if opts.ColGroups != nil {
		colGroups, err = pipeline.ColGroups(null.Model, opts.ColGroups, opts.Notes)
		if err != nil {
			return nil, err
		}
	}
	result, err := compareUnder(null, pass, sides, colGroups, opts)
	if err != nil {
		return nil, err
	}
	result.keep(opts.Keep, opts.Notes)
	return result, nil
}

func compareUnder(
	null *pipeline.Null, pass triplet.Pass, sides *Sides, colGroups []string, opts Options,
) (*Result, error) {
	sums := newMoments(null.Model, sides)
	structure := newStructure(null.Model, sides)
	losses, err := score.Run(null, pass, append(structure.measures(), sums)...)
	if err != nil {
		return nil, err
	}
	if err := null.Report(losses, opts.Notes); err != nil {
		return nil, err
	}

	features := collectFeatures(sums, opts.Variance, 0)
	if null.Stratified() && !slices.ContainsFunc(features, (*feature).testable) {
		return nil, fmt.Errorf("%s: %w", sides.Sheet.Name, errNoCommonStratum)
	}
	testFeatures(features, sums, structure, opts)
	features = structure.applyReference(features, sums, opts)
	tested := testedAmong(features, opts)
	if len(tested) == 0 {
		opts.Notes.Addf("nothing was tested: no feature has %.0f counts or more and a share to compare", opts.MinCount)
	}

	if opts.ByColGroup {
		return groupResult(tested, colGroups, opts.Notes), nil
	}
	noteIfNoneFound(significances(tested), opts.Notes)
	result := featureResult(features, sums, structure)
	if colGroups != nil {
		result.addColumn("col_group", func(l *line) string { return colGroups[l.feature.key] })
	}
	return result, nil
}

// testedAmong returns a new list of the features that can be tested and have enough counts.
func testedAmong(features []*feature, opts Options) []*feature {
	var tested []*feature
	for _, f := range features {
		if f.testable() && f.abundance() >= opts.MinCount {
			tested = append(tested, f)
		}
	}
	return tested
}

// testFeatures sets z, p and q, and leaves the features in their order.
func testFeatures(features []*feature, sums *moments, structure structure, opts Options) {
	tested := testedAmong(features, opts)
	structure.test(tested, sums.rows(sideA)+sums.rows(sideB), opts)
	setPAndQ(significances(tested))
}

func significances(features []*feature) []*significance {
	tests := make([]*significance, len(features))
	for i, f := range features {
		tests[i] = &f.significance
	}
	return tests
}

// level is the customary bound on q, which the remarks go by.
const level = 0.05

// noteIfNoneFound says so if there are tests, and none is significant.
func noteIfNoneFound(tests []*significance, notes advice.Notes) {
	if len(tests) == 0 {
		return
	}
	best := slices.MinFunc(tests, func(a, b *significance) int { return cmp.Compare(a.q, b.q) })
	if best.q >= level {
		notes.Addf("nothing differs at q < %g: the smallest q of %d tests is %.3g", level, len(tests), best.q)
	}
}
