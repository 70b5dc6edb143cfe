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
	"bufio"
	"cmp"
	"slices"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/sheet"
	"dmkit/internal/pipeline"
	"dmkit/pkg/triplet"
)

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
	Digits     int
	Notes      advice.Notes
}

// A Study says which rows are compared.
type Study struct {
	// Groups gives the rows the groups A and B. An empty B is all the others, and an empty A each in turn.
	Groups *sheet.Grouping
	A, B   string
	// Strata, if not nil, has the batches within which rows are compared.
	Strata *sheet.Grouping
}

// A NullSource returns the null for the rows of a comparison. If it fits one, that has the strata, which may be nil.
type NullSource func(rows triplet.Pass, strata *sheet.Grouping) (*pipeline.Null, error)

// A run is one call of Write.
type run struct {
	Study
	opts   Options
	nullOf NullSource
	out    output
}

// Write compares the rows of input, and writes the table. input may be run several times. A write error stays in w.
func Write(w *bufio.Writer, input triplet.Pass, nullOf NullSource, study Study, opts Options) error {
	r := &run{Study: study, opts: opts, nullOf: nullOf, out: output{w: w}}
	switch {
	case study.A != "":
		return r.compareOnce(input)
	case study.B == "":
		return r.compareEachWithRest(input)
	}
	return r.compareStored(input)
}

func (r *run) sides(a string) *sides { return &sides{Sheet: r.Groups, Strata: r.Strata, A: a, B: r.B} }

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
	structure.test(tested, sums.rows[sideA]+sums.rows[sideB], opts)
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
